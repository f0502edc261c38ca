//! Which of a bag's topics a replay uses.

use std::collections::BTreeMap;

use super::role::{Role, is_type, last_part};
use crate::error::in_range;
use crate::io::bag::read::TopicInfo;
use crate::io::bag::{Bag, BagError};
use crate::io::inputs::Topic;
use crate::io::inputs::msg::{Cdr, Twist, TwistStamped};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;

const ODOMETRY: Role = Role::Input(Topic::Odometry);
const COSTMAP: Role = Role::Input(Topic::Costmap);
const SCAN: Role = Role::Input(Topic::Scan);
const MAP: Role = Role::Input(Topic::Map);

/// The topics of each role that has any, as their places among the bag's topics. Only scans may have several.
#[derive(Debug)]
pub(crate) struct Choice(BTreeMap<Role, Vec<usize>>);

impl Choice {
    /// Finds a replay's topics by type. `named` gives a role its topic by name, or with `None` leaves it without.
    ///
    /// # Errors
    /// If a needed topic is missing or there are several to choose from. The error lists what the bag has.
    pub fn new(bag: &Bag, named: &[(Role, Option<String>)], params: &Params) -> Result<Self, BagError> {
        let mut chooser = Chooser::new(bag, named, params);
        chooser.choose_all();
        chooser.finish(bag, "cannot be replayed")
    }

    /// Finds only the odometry, the commands and the clock.
    pub fn for_motion(bag: &Bag, named: &[(Role, Option<String>)], params: &Params) -> Result<Self, BagError> {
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
        if !self.choose(role) {
            self.faults.push(format!("the {} topic is missing: it has no {} to use", role.name(), role.ros_type()));
        }
    }

    fn choose_all(&mut self) {
        self.need(ODOMETRY);
        self.need(Role::Input(Topic::Plan));
        let is_named = |role| matches!(self.name_of(role), Some(Some(_)));
        let wants_scan = self.params.inputs.obstacle_source == ObstacleSource::Scan || is_named(SCAN) || is_named(MAP);
        if (is_named(COSTMAP) || !wants_scan) && self.choose(COSTMAP) {
            self.choose(Role::Input(Topic::CostmapUpdate));
        } else if [SCAN, MAP].map(|role| self.choose(role)) == [false; 2] {
            let costmap = if wants_scan { "" } else { "local costmap or " };
            self.faults.push(format!(
                "the obstacles are missing: it has no {costmap}map ({}) and no scan ({}) to use",
                MAP.ros_type(),
                SCAN.ros_type()
            ));
        }
        let others = [Topic::Tf, Topic::TfStatic, Topic::SpeedLimit, Topic::Obstacles, Topic::ViaPoints];
        for role in others.map(Role::Input).into_iter().chain([Role::Command, Role::Clock]) {
            self.choose(role);
        }
    }

    fn name_of(&self, role: Role) -> Option<Option<&str>> {
        self.named.iter().rfind(|named| named.0 == role).map(|named| named.1.as_deref())
    }

    /// Gives `role` its topic, or notes why that cannot be done. False if there is just nothing for it.
    fn choose(&mut self, role: Role) -> bool {
        let mut places: Vec<usize> = (0..self.topics.len()).collect();
        places.retain(|&place| self.topics[place].count > 0 && role.takes_type(&self.topics[place]));
        match self.name_of(role) {
            Some(None) => return false,
            Some(Some(name)) => {
                places.retain(|&place| self.name(place) == name.trim_start_matches('/'));
                if places.is_empty() {
                    let (key, ros_type) = (role.name(), role.ros_type());
                    self.faults.push(format!("--topic {key}:={name}: the bag has no {ros_type} message on that topic"));
                    return true;
                }
                places.truncate(1);
            }
            None => self.narrow(role, &mut places),
        }
        match places[..] {
            [] => return false,
            [_] => drop(self.chosen.insert(role, places)),
            _ => {
                let names: Vec<&str> = places.iter().map(|&place| self.topics[place].name.as_str()).collect();
                let (key, names) = (role.name(), names.join(" or "));
                self.faults.push(format!("the {key} topic is ambiguous: {names}. Choose with --topic {key}:=NAME"));
            }
        }
        true
    }

    fn name(&self, place: usize) -> &str {
        self.topics[place].name.trim_start_matches('/')
    }

    /// Keeps the likeliest of `places`: by the odometry's namespace, and then by name.
    fn narrow(&self, role: Role, places: &mut Vec<usize>) {
        places.retain(|&place| role.takes_name(&self.topics[place].name));
        if let Some(&odometry) = self.chosen.get(&ODOMETRY).and_then(|places| places.first()) {
            keep_best(places, |place| shared_namespaces(self.name(place), self.name(odometry)));
        }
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
