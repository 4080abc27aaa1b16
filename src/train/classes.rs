//! Choosing the classes that stand in for rare words.

use super::vocabulary::by_count;
use crate::model::word_classes::{ANY, by_affixes, by_endings};
use compact_str::CompactString;
use hashbrown::HashMap;

/// A class is kept if this many rare tokens have it.
const CLASS_SIZE: u32 = 20;
/// A class is judged as if it also had this many tokens with the tags of all rare words.
const PRIOR_TOKENS: f64 = 12.0;

/// Gives each rare word the narrowest ending that enough of them share.
pub(super) fn endings(rare: &[(CompactString, u32)]) -> Vec<CompactString> {
    let mut homeless: Vec<_> = rare
        .iter()
        .map(|(word, count)| (by_endings(word), *count))
        .collect();
    let mut kept = vec![CompactString::from(ANY)];
    for width in 0..3 {
        let mut sizes = by_count(
            homeless
                .iter()
                .map(|(classes, count)| (classes[width].clone(), *count)),
        );
        sizes.retain(|&(_, size)| size >= CLASS_SIZE);
        kept.extend(sizes.into_iter().map(|(class, _)| class));
        kept.sort_unstable();
        kept.dedup();
        homeless.retain(|(classes, _)| kept.binary_search(&classes[width]).is_err());
    }
    kept
}

/// The affixes of these rare words, each with its tag, from the one that says most of the tag.
/// Each is kept only if enough words have none that says more.
pub(super) fn affixes(rare: &[(&str, &str)]) -> Vec<CompactString> {
    let mut members = HashMap::<CompactString, Vec<usize>>::new();
    for (token, (word, _)) in rare.iter().enumerate() {
        for class in by_affixes(word) {
            members.entry(class).or_default().push(token);
        }
    }
    let tally = |tokens: &[usize]| by_count(tokens.iter().map(|&it| (rare[it].1.into(), 1)));
    let all = members.remove(ANY).unwrap_or_default();
    let share = |(tag, count)| (tag, f64::from(count) / all.len() as f64);
    let usual = HashMap::<_, _>::from_iter(tally(&all).into_iter().map(share));
    // The mean log-likelihood of each token's tag, given the others.
    let gain = |tokens: &[usize]| {
        let others = tokens.len() as f64 - 1.0 + PRIOR_TOKENS;
        let of_tag = |(tag, count): (CompactString, u32)| {
            let count = f64::from(count);
            count * ((count - 1.0 + PRIOR_TOKENS * usual[&tag]) / others).ln()
        };
        tally(tokens).into_iter().map(of_tag).sum::<f64>() / tokens.len() as f64
    };
    members.retain(|_, tokens| tokens.len() >= CLASS_SIZE as usize);
    let mut ranked = Vec::from_iter(
        members
            .iter()
            .map(|(class, words)| (gain(words), class, words)),
    );
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    let (mut kept, mut is_placed) = (Vec::new(), vec![false; rare.len()]);
    for (_, class, tokens) in ranked {
        if tokens.iter().filter(|&&it| !is_placed[it]).count() >= CLASS_SIZE as usize {
            for &it in tokens.iter() {
                is_placed[it] = true;
            }
            kept.push(class.clone());
        }
    }
    kept.push(ANY.into());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::word_classes::class_of;
    use lexhead_preprocess::language::UnknownWords;

    #[test]
    fn the_affix_that_tells_the_tag_is_learned_at_either_end() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut stem = || String::from_iter((0..5).map(|_| random.char('а'..='я')));
        let mut words = Vec::new();
        for _ in 0..100 {
            words.extend([(format!("ѣџ{}", stem()), "verb"), (stem() + "ѳ", "noun")]);
            words.extend([(stem(), "verb"), (stem(), "noun"), (stem(), "other")]);
        }
        let classes = affixes(&Vec::from_iter(
            words.iter().map(|(word, tags)| (&**word, *tags)),
        ));
        let number = |class: &str| Some(classes.iter().position(|it| it == class)? as u32);
        let class =
            |word| &classes[class_of(UnknownWords::Affixes, word, number).unwrap() as usize];
        assert_eq!(class("ѣџабв"), " x ѣ-");
        assert_eq!(class("абвѳ"), " x -ѳ");
        assert_eq!(class("猫"), ANY);
    }
}
