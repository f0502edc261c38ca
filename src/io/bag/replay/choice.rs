//! Which of a bag's topics a replay uses.

use std::collections::{BTreeMap, BTreeSet};

use super::role::{Role, is_type, last_part};
use crate::error::in_range;
use crate::io::bag::error::BagError;
use crate::io::bag::read::{Bag, TopicInfo};
use crate::io::inputs::Topic;
use crate::io::inputs::msg::{Cdr, Twist, TwistStamped, frame_name};
use crate::params::Params;
use crate::params::table::inputs::{ObstacleSource, is_topic};

const ODOMETRY: Role = Role::Input(Topic::Odometry);
const PLAN: Role = Role::Input(Topic::Plan);
const TF: Role = Role::Input(Topic::Tf);
const COSTMAP: Role = Role::Input(Topic::Costmap);
const SCAN: Role = Role::Input(Topic::Scan);
const CLOUD: Role = Role::Input(Topic::Cloud);
const MAP: Role = Role::Input(Topic::Map);
/// An error offers no more topics for one role.
const MOST_OFFERED: usize = 6;

/// The topics of each role that has any, as their places among the bag's topics. Only scans and clouds may have several.
#[derive(Debug)]
pub(crate) struct Choice(BTreeMap<Role, Vec<usize>>);

impl Choice {
    /// Finds a replay's topics by type. `named` gives a role its topic by name, or with `None` leaves it without.
    ///
    /// # Errors
    /// If a needed topic is missing or there are several to choose from. The error lists what the bag has.
    pub fn new(bag: &mut Bag, named: &[(Role, Option<String>)], params: &Params) -> Result<Self, BagError> {
        offer_tf_as_odometry(bag, named, params)?;
        let mut chooser = Chooser::new(bag, named, params);
        chooser.choose_all();
        chooser.finish(bag, "cannot be replayed")
    }

    /// Finds only the odometry, the commands and the clock.
    pub fn for_motion(bag: &mut Bag, named: &[(Role, Option<String>)], params: &Params) -> Result<Self, BagError> {
        offer_tf_as_odometry(bag, named, params)?;
        let mut chooser = Chooser::new(bag, named, params);
        chooser.need(ODOMETRY);
        chooser.need(Role::Command);
        chooser.choose(Role::Clock);
        chooser.finish(bag, "cannot show how the base obeys")
    }

    pub(super) fn places(&self, role: Role) -> &[usize] {
        self.0.get(&role).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has(&self, topic: Topic) -> bool {
        self.0.contains_key(&Role::Input(topic))
    }

    pub(super) fn has_obstacles(&self) -> bool {
        [Topic::Costmap, Topic::Scan, Topic::Cloud, Topic::Map].into_iter().any(|topic| self.has(topic))
    }

    /// The role of each chosen topic, by its place.
    pub(super) fn roles(&self) -> BTreeMap<usize, Role> {
        self.0.iter().flat_map(|(&role, places)| places.iter().map(move |&place| (place, role))).collect()
    }

    /// Reads a message of the chosen command topic, stamped or not, if its numbers are usable.
    pub(super) fn command_decoder(&self, bag: &Bag) -> fn(&[u8]) -> Option<Twist> {
        fn usable(command: Twist) -> Option<Twist> {
            in_range(&command.planar().axes()).then_some(command)
        }
        match self.places(Role::Command) {
            &[place] if is_type(&bag.topics()[place], TwistStamped::TYPE) => {
                |cdr| usable(TwistStamped::decode(cdr).ok()?.twist)
            }
            _ => |cdr| usable(Twist::decode(cdr).ok()?),
        }
    }

    /// The names of each role's topics, joined by commas, by the role's name.
    pub fn names(&self, bag: &Bag) -> BTreeMap<&'static str, String> {
        let names =
            |places: &[usize]| places.iter().map(|&it| bag.topics()[it].name.as_str()).collect::<Vec<_>>().join(",");
        self.0.iter().map(|(role, places)| (role.name(), names(places))).collect()
    }
}

/// `--topic odom:=/tf` names a topic of another type, from which the bag then makes odometry.
fn offer_tf_as_odometry(bag: &mut Bag, named: &[(Role, Option<String>)], params: &Params) -> Result<(), BagError> {
    let Some((_, Some(name))) = named.iter().rfind(|named| named.0 == ODOMETRY) else { return Ok(()) };
    let is_named = |topic: &TopicInfo| topic.name.trim_start_matches('/') == name.trim_start_matches('/');
    let source = bag.topics().iter().position(|topic| is_named(topic) && TF.takes_type(topic));
    source.map_or(Ok(()), |source| bag.add_odometry_from_tf(source, frame_name(&params.costmap.global_frame)))
}

fn listing(topics: &[TopicInfo]) -> String {
    let mut topics: Vec<_> = topics.iter().collect();
    topics.sort_by_key(|topic| &topic.name);
    let width = |text: fn(&TopicInfo) -> &str| topics.iter().map(|topic| text(topic).len()).max().unwrap_or(0);
    let (names, types) = (width(|topic| &topic.name), width(|topic| &topic.ros_type));
    let line = |TopicInfo { name, ros_type, count }: &TopicInfo| {
        format!("\n  {name:names$}  {ros_type:types$}  {count} message{}", if *count == 1 { "" } else { "s" })
    };
    let lines: String = topics.iter().copied().map(line).collect();
    format!("The bag has{}{lines}", if topics.is_empty() { " no topics." } else { ":" })
}

struct Chooser<'a> {
    topics: &'a [TopicInfo],
    named: &'a [(Role, Option<String>)],
    params: &'a Params,
    chosen: BTreeMap<Role, Vec<usize>>,
    faults: Vec<String>,
}

impl<'a> Chooser<'a> {
    fn new(bag: &'a Bag, named: &'a [(Role, Option<String>)], params: &'a Params) -> Self {
        Self { topics: bag.topics(), named, params, chosen: BTreeMap::new(), faults: Vec::new() }
    }

    fn finish(self, bag: &Bag, what: &str) -> Result<Choice, BagError> {
        if self.faults.is_empty() {
            return Ok(Choice(self.chosen));
        }
        Err(BagError::new(bag.path(), format!("{what}:\n  {}\n{}", self.faults.join("\n  "), listing(self.topics))))
    }

    fn need(&mut self, role: Role) {
        if self.choose(role) {
            return;
        }
        let mut ways: Vec<String> = self.flags(role, self.of_type(role)).collect();
        match role {
            PLAN => ways.insert(0, "--topic plan:=none to take the recorded track for the plan".into()),
            ODOMETRY => ways.extend(self.flags(role, self.usual(TF)).map(|flag| flag + " to take it from TF")),
            _ => {}
        }
        let way_out = match &ways[..] {
            [] => format!("Record again, with the robot's {} among the topics", role.name()),
            _ => format!("Give {}", ways.join(", or ")),
        };
        self.faults.push(format!(
            "the {} topic is missing: it has no {} to use. {way_out}",
            role.name(),
            role.ros_type()
        ));
    }

    /// The flags that would give `role` each of these topics.
    fn flags(&self, role: Role, places: Vec<usize>) -> impl Iterator<Item = String> {
        let flag = move |place: usize| format!("--topic {}:={}", role.name(), self.topics[place].name);
        places.into_iter().take(MOST_OFFERED).map(flag)
    }

    /// The topics that have messages of the role's type.
    fn of_type(&self, role: Role) -> Vec<usize> {
        (0..self.topics.len()).filter(|&it| self.topics[it].count > 0 && role.takes_type(&self.topics[it])).collect()
    }

    fn usual(&self, role: Role) -> Vec<usize> {
        let mut places = self.of_type(role);
        self.narrow(role, &mut places);
        places
    }

    fn choose_all(&mut self) {
        self.need(ODOMETRY);
        if self.name_of(PLAN) != Some(None) {
            self.need(PLAN);
        }
        let is_named = |role| matches!(self.name_of(role), Some(Some(_)));
        let wants_scan =
            self.params.inputs.obstacle_source == ObstacleSource::Scan || [SCAN, CLOUD, MAP].into_iter().any(is_named);
        if (is_named(COSTMAP) || !wants_scan) && self.choose(COSTMAP) {
            self.choose(Role::Input(Topic::CostmapUpdate));
            // Beside a costmap they serve only the tracker.
            self.choose_sensors(false);
        } else if [self.choose_sensors(true), self.choose(MAP)] == [false; 2] && self.name_of(SCAN) != Some(None) {
            let (costmap, map, scan) =
                (if wants_scan { "" } else { "local costmap or " }, MAP.ros_type(), SCAN.ros_type());
            let grids: String = self.flags(COSTMAP, self.of_type(COSTMAP)).map(|flag| flag + ", or ").collect();
            self.faults.push(format!(
                "the obstacles are missing: it has no {costmap}map ({map}) and no scan ({scan}) to use. \
                 Give {grids}--topic scan:=none to replay on an empty floor"
            ));
        }
        let others = [Topic::Tf, Topic::TfStatic, Topic::SpeedLimit, Topic::Obstacles, Topic::ViaPoints];
        for role in others.map(Role::Input).into_iter().chain([Role::Command, Role::Clock]) {
            self.choose(role);
        }
    }

    /// Chooses the scans and the clouds that are asked for. With neither, it is the usual scan, or else the usual cloud
    /// if the obstacles are `needed`. False if there is nothing.
    fn choose_sensors(&mut self, needed: bool) -> bool {
        let wants_clouds = self.name_of(CLOUD).map_or(!self.set_topics(CLOUD).is_empty(), |name| name.is_some());
        let wants_scans = !wants_clouds || !self.params.inputs.scan_topics.is_empty() || self.name_of(SCAN).is_some();
        let has_scans = wants_scans && self.choose(SCAN);
        let stands_in = needed && !has_scans && self.name_of(SCAN) != Some(None);
        ((wants_clouds || stands_in) && self.choose(CLOUD)) || has_scans
    }

    fn name_of(&self, role: Role) -> Option<Option<&'a str>> {
        self.named.iter().rfind(|named| named.0 == role).map(|named| named.1.as_deref())
    }

    /// Gives `role` its topic, or notes why that cannot be done. False if there is just nothing for it.
    fn choose(&mut self, role: Role) -> bool {
        let places = match self.name_of(role) {
            Some(None) => return false,
            Some(Some(_)) if role == SCAN || role == CLOUD => {
                let named =
                    self.named.iter().rev().filter(|named| named.0 == role).map_while(|named| named.1.as_deref());
                let places: BTreeSet<usize> =
                    named.flat_map(|names| names.split(',')).filter_map(|it| self.find(role, it)).collect();
                places.into_iter().collect()
            }
            Some(Some(name)) => self.find(role, name).into_iter().collect(),
            None if role == SCAN || role == CLOUD => Some(self.set_topics(role))
                .filter(|set| !set.is_empty() && (role == CLOUD || self.params.inputs.scan_topics != ["scan"]))
                .unwrap_or_else(|| self.usual(role)),
            None => self.usual(role),
        };
        if places.is_empty() {
            return self.name_of(role).is_some();
        }
        if places.len() == 1 || role == SCAN || role == CLOUD {
            self.chosen.insert(role, places);
            return true;
        }
        let names: Vec<&str> =
            places.iter().take(MOST_OFFERED).map(|&place| self.topics[place].name.as_str()).collect();
        let (key, flags) = (role.name(), self.flags(role, places).collect::<Vec<_>>().join(" or "));
        self.faults.push(format!("the {key} topic is ambiguous: {}. Give {flags}", names.join(" or ")));
        true
    }

    /// The topic that a flag names. If there is none, that is a fault.
    fn find(&mut self, role: Role, name: &str) -> Option<usize> {
        let places = self.of_type(role);
        let found = places.iter().copied().find(|&place| self.name(place) == name.trim_start_matches('/'));
        if found.is_none() {
            let (key, ros_type, flags) = (role.name(), role.ros_type(), self.flags(role, places).collect::<Vec<_>>());
            let way_out =
                if flags.is_empty() { "Leave the flag out".into() } else { format!("Give {}", flags.join(" or ")) };
            self.faults
                .push(format!("--topic {key}:={name}: the bag has no {ros_type} message on that topic. {way_out}"));
        }
        found
    }

    /// The scans or the clouds that the parameters name, in any namespace that the odometry is in.
    fn set_topics(&self, role: Role) -> Vec<usize> {
        let (mut places, inputs) = (self.of_type(role), &self.params.inputs);
        let listed = if role == CLOUD { &inputs.cloud_topics } else { &inputs.scan_topics };
        places.retain(|&place| listed.iter().any(|set| is_topic(self.name(place), set)));
        self.keep_near_odometry(&mut places);
        places
    }

    fn keep_near_odometry(&self, places: &mut Vec<usize>) {
        if let Some(&odometry) = self.chosen.get(&ODOMETRY).and_then(|places| places.first()) {
            keep_best(places, |place| shared_namespaces(self.name(place), self.name(odometry)));
        }
    }

    fn name(&self, place: usize) -> &str {
        self.topics[place].name.trim_start_matches('/')
    }

    /// Keeps the likeliest of `places`: by the odometry's namespace, and then by name.
    fn narrow(&self, role: Role, places: &mut Vec<usize>) {
        places.retain(|&place| role.takes_name(&self.topics[place].name));
        self.keep_near_odometry(places);
        // A raw costmap serves where there is no other, and updates go with a costmap of their own kind.
        let is_raw = self.chosen.get(&COSTMAP).is_some_and(|chosen| COSTMAP.is_raw(&self.topics[chosen[0]]));
        if role == Role::Input(Topic::CostmapUpdate) {
            places.retain(|&place| role.is_raw(&self.topics[place]) == is_raw);
        }
        keep_best(places, |place| !role.is_raw(&self.topics[place]));
        if role == ODOMETRY {
            let set = self.params.server.odom_topic.trim_start_matches('/');
            keep_best(places, |place| format!("/{}", self.name(place)).ends_with(&format!("/{set}")));
        }
        for usual in role.usual_names() {
            keep_best(places, |place| last_part(self.name(place)) == usual);
        }
        // Of `/r1/scan` and `/r1/camera/scan`, the first; but the odometry says which robot is meant, so it must be clear.
        if self.chosen.contains_key(&ODOMETRY) {
            keep_best(places, |place| std::cmp::Reverse(self.name(place).matches('/').count()));
        }
        if let (Role::Input(Topic::CostmapUpdate), Some(&costmap)) =
            (role, self.chosen.get(&COSTMAP).and_then(|places| places.first()))
        {
            places.retain(|&place| self.name(place).starts_with(self.name(costmap)));
        }
    }
}

fn keep_best<K: Ord>(places: &mut Vec<usize>, merit: impl Fn(usize) -> K) {
    let best = places.iter().map(|&place| merit(place)).max();
    places.retain(|&place| Some(merit(place)) == best);
}

/// How many leading parts two names have in common.
fn shared_namespaces(one: &str, other: &str) -> usize {
    one.split('/').zip(other.split('/')).take_while(|(one, other)| one == other).count()
}
