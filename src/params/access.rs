//! Reading and changing [`Params`] by name.

use std::sync::LazyLock;

use super::{Declaration, Home, Params, Value};
use crate::error::InputError;

impl Declaration {
    /// Every parameter, group by group.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        Params::defaults().groups().into_iter().flat_map(|(group, _)| group.declarations())
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|declaration| declaration.name == name)
    }

    pub fn home(&self) -> Home {
        match self.name {
            "controller_frequency" => Home::Server,
            "free_goal_vel" => Home::Controller,
            "required_movement_radius" | "required_movement_angle" | "movement_time_allowance" => Home::ProgressChecker,
            _ => {
                let mut groups = Params::defaults().groups().into_iter();
                let own = groups.find(|(group, _)| group.declarations().iter().any(|other| other.name == self.name));
                own.map_or(Home::Controller, |(_, home)| home)
            }
        }
    }
}

impl Params {
    /// Sets a parameter by its name without prefix. A bad value is refused with the reason, and the old one stays.
    ///
    /// ```
    /// let mut params = tautline::Params::default();
    /// params.set("max_vel_x", 1.5)?;
    /// params.set("footprint", [[0.3, 0.2], [0.3, -0.2], [-0.3, -0.2], [-0.3, 0.2]])?;
    /// assert!(params.set("acc_lim_x", -1.0).is_err());
    /// assert_eq!(params.get("max_vel_x"), Some(1.5.into()));
    /// # Ok::<(), tautline::InputError>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), InputError> {
        let mut changed = self.clone();
        changed.store(name, &value.into()).map_err(|cause| InputError(format!("{name}: {cause}")))?;
        changed.check_together().map_err(InputError)?;
        *self = changed;
        Ok(())
    }

    /// The value of the parameter called `name`, if there is one.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.groups().into_iter().find_map(|(group, _)| group.get(name))
    }

    /// Every parameter with its value.
    pub(crate) fn list(&self) -> impl Iterator<Item = (&'static Declaration, Value)> {
        Declaration::all().filter_map(|declaration| Some((declaration, self.get(declaration.name)?)))
    }

    /// Every name and value that it takes to make these parameters again, the protective fields included.
    #[cfg(any(feature = "tools", test))]
    pub(crate) fn settings(&self) -> std::collections::BTreeMap<String, Value> {
        self.list().map(|(declaration, value)| (declaration.name.into(), value)).chain(self.fields.settings()).collect()
    }

    pub(crate) fn defaults() -> &'static Self {
        static DEFAULTS: LazyLock<Params> = LazyLock::new(Params::default);
        &DEFAULTS
    }

    /// Sets one parameter if the value suits it alone. [`Self::check_together`] must follow.
    pub(crate) fn store(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let declaration = Declaration::find(name).ok_or("no such parameter")?;
        declaration.check_range(value)?;
        let mut groups = self.groups_mut().into_iter();
        groups.find(|group| group.get(name).is_some()).ok_or("no such parameter")?.store(name, value)
    }

    /// Refuses values that are each in range but cannot hold at once.
    pub(crate) fn check_together(&self) -> Result<(), String> {
        let (least, most) = (self.teb.min_samples, self.teb.max_samples);
        if least > most {
            return Err(format!("min_samples ({least}) must not exceed max_samples ({most})"));
        }
        if self.robot.cmd_angle_instead_rotvel && self.robot.wheelbase == 0.0 {
            return Err("cmd_angle_instead_rotvel needs a wheelbase other than 0".into());
        }
        self.inputs.check_overrides()?;
        self.costmap.check_size()
    }
}
