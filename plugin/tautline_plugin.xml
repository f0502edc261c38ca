<class_libraries>
  <library path="tautline_controller">
    <class type="tautline::Controller" base_class_type="nav2_core::Controller">
      <description>DWA and TEB behind one collision guard</description>
    </class>
  </library>
</class_libraries>
