//! The local costmap, as Nav2's `local_costmap` section describes it.

/// The largest grid that is taken: its cells in all, and along one side.
pub(crate) const MOST_CELLS: usize = 4096 * 4096;
pub(crate) const LONGEST_SIDE: usize = 16384;

declare! {
    /// The local costmap
    LocalCostmap {
        /// The extent of the window round the robot along x, m, where Tautline makes the grid: in a simulation, or from scans.
        width: f64 = 6.0, 0.1..=1000.0;
        /// Its extent along y, m.
        height: f64 = 6.0, 0.1..=1000.0;
        /// The side of a cell of that grid, m.
        resolution: f64 = 0.05, 0.001..=10.0;
        /// How often a simulation gives the controller a new costmap, Hz.
        update_frequency: f64 = 10.0, 0.01..=1000.0;
        /// The frame that the controller works in.
        global_frame: String = "odom".into();
        /// The robot's own frame.
        robot_base_frame: String = "base_link".into();
        /// A new outline on `local_costmap/footprint` comes as PolygonStamped, not as Polygon.
        subscribe_to_stamped_footprint: bool = false;
    }
}

impl LocalCostmap {
    pub(in crate::params) fn check_size(&self) -> Result<(), String> {
        let Self { width, height, resolution, .. } = self;
        let (columns, rows) = ((width / resolution).ceil(), (height / resolution).ceil());
        let (most, longest) = (MOST_CELLS, LONGEST_SIDE);
        if width.min(*height) < *resolution || columns.max(rows) > longest as f64 || columns * rows > most as f64 {
            return Err(format!(
                "a costmap of width {width} and height {height} at resolution {resolution} has {columns} by {rows} \
                 cells; it needs a whole one each way, and the limit is {longest} a side and {most} in all"
            ));
        }
        Ok(())
    }
}
