use super::{Beam, BeamKind, EdgeId};
use crate::{Model, Options, Parser, Preset};
use std::{cell::RefCell, collections::BTreeMap, time::Instant};

const KINDS: [BeamKind; 3] = [BeamKind::Array, BeamKind::Skiplist, BeamKind::Heap];

#[test]
fn every_structure_keeps_the_best_in_order() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut beams = KINDS.map(|kind| Beam::new(kind, 16));
    for _ in 0..500 {
        let (capacity, floor) = (random.usize(1..200), random.i32(-25..10) as f32);
        let merit = |id| (random.i32(-40..20) as f32 / 2.0, EdgeId(id));
        let mut edges: Vec<_> = (0..capacity as u32 * 7 % 300).map(merit).collect();
        for beam in &mut beams {
            beam.capacity = capacity;
            for &(merit, id) in edges.iter() {
                beam.offer(merit, id);
            }
        }
        edges.retain(|&(merit, _)| merit >= floor);
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let expected: Vec<_> = edges.iter().take(capacity).map(|&(_, id)| id).collect();
        for beam in &mut beams {
            let mut kept = Vec::new();
            beam.drain(floor, &mut kept);
            assert_eq!(kept, expected);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Traffic {
    Offer(f32),
    Drain(f32),
}

/// What each beam was asked to do, by its address and capacity.
type Recording = BTreeMap<(usize, usize), Vec<Traffic>>;

thread_local! {
    static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

#[inline]
pub(super) fn record(beam: &Beam, traffic: Traffic) {
    RECORDING.with_borrow_mut(|recording| {
        if let Some(recording) = recording {
            let key = (std::ptr::from_ref(beam).addr(), beam.capacity);
            recording.entry(key).or_default().push(traffic);
        }
    });
}

/// Replays the traffic of parsing the file `$SENTENCES` through each structure.
#[test]
#[ignore = "a benchmark: see `make bench-beam`"]
fn replay_real_traffic() {
    let text = std::fs::read_to_string(std::env::var("SENTENCES").unwrap()).unwrap();
    let mut parser = Parser::new(&Model::english(), Options::with_preset(Preset::Collins)).unwrap();
    RECORDING.set(Some(Recording::new()));
    for line in text.lines().step_by(4) {
        parser
            .parse(&line.split_whitespace().collect::<Vec<_>>())
            .unwrap();
    }
    let recording = RECORDING.take().unwrap();
    let is_offer = |traffic: &&Traffic| matches!(traffic, Traffic::Offer(_));
    let offers = recording.values().flatten().filter(is_offer).count();
    let cells = recording.values().flatten().count() - offers;
    println!("{offers} edges offered to {cells} beams");
    let kept = KINDS.map(|kind| {
        let (mut kept, start) = (Vec::with_capacity(offers), Instant::now());
        for (&(_, capacity), traffic) in &recording {
            let mut beam = Beam::new(kind, capacity);
            for (&traffic, id) in traffic.iter().zip(0..) {
                match traffic {
                    Traffic::Offer(merit) => beam.offer(merit, EdgeId(id)),
                    Traffic::Drain(floor) => beam.drain(floor, &mut kept),
                }
            }
        }
        let nanoseconds = start.elapsed().as_nanos() as f64 / offers as f64;
        println!("{kind:?}: {nanoseconds:.1} ns an edge");
        kept
    });
    assert!(kept[0] == kept[1] && kept[0] == kept[2]);
}
