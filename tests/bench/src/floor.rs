//! The floor: the filter lock for up to five threads, searched by code that knows nothing else.
//!
//! Its table has the right size from the start, holds the states themselves, and is probed in
//! batches with the program's own prefetch.

#[path = "../../../src/analyse/search/prefetch.rs"]
mod prefetch;

const SLOT_BITS: u32 = 23;

/// A thread's 5 bits: 0 is idle, then `N + 1` stages for each room, then critical, then leaving.
/// After those come 3 bits for each thread's room, and 3 for each room's last.
fn successors<const N: u64>(state: u64, found: &mut Vec<u64>) {
    let (room, last) = (|i: u64| 5 * N + 3 * i, |j: u64| 8 * N + 3 * j);
    let get = |at: u64| state >> at & 7;
    let set = |state: u64, at: u64, value: u64| state & !(7 << at) | value << at;
    let critical = 1 + (N - 1) * (N + 1);
    for i in 0..N {
        let (at, step) = (state >> (5 * i) & 31, 1 << (5 * i));
        if at == 0 || at == critical {
            found.push(state + step);
            continue;
        } else if at > critical {
            found.push(set(state - at * step, room(i), 0));
            continue;
        }
        let (j, stage) = ((at - 1) / (N + 1), (at - 1) % (N + 1));
        if stage == 0 {
            found.push(set(state + step, room(i), j + 1));
        } else if stage == 1 {
            found.push(set(state + step, last(j), i));
        } else {
            let other = stage - 2 + u64::from(stage - 2 >= i);
            if get(last(j)) != i {
                found.push(state + (N + 1 - stage) * step);
            }
            if get(room(other)) <= j {
                found.push(state + step);
            }
        }
    }
}

pub fn count<const N: u64>() -> usize {
    let home =
        |state: u64| (state.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize;
    let (mut table, mut queue) = (vec![0u64; 1 << SLOT_BITS], Vec::with_capacity(1 << SLOT_BITS));
    let (mut batch, mut done) = (vec![0], 0);
    while !batch.is_empty() || done < queue.len() {
        for (index, &state) in batch.iter().enumerate() {
            batch.get(index + 32).inspect(|&&later| prefetch::prefetch(&table, home(later)));
            let mut at = home(state);
            while table[at] != 0 && table[at] != !state {
                at = (at + 1) % table.len();
            }
            if std::mem::replace(&mut table[at], !state) == 0 {
                queue.push(state);
            }
        }
        batch.clear();
        while done < queue.len() && batch.len() < 4096 {
            successors::<N>(queue[done], &mut batch);
            done += 1;
        }
    }
    queue.len()
}
