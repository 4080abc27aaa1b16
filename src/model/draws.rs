//! From an event's names to its draws: the same for counting and for explaining.

use super::{Entry, Grammar};
use lexhead_preprocess::{
    draw::Draw,
    events::{Event, Tagged},
    rules::unmarked,
    symbols::{Label, Side, Tag},
};

/// Gives the draws that make up an event, in order.
pub(crate) fn draws(
    grammar: &Grammar,
    entry: &impl Fn(&str) -> Entry,
    event: Event<&str>,
    emit: &mut impl FnMut(Draw),
) {
    // A label that the model lacks gets a number that nothing was counted under.
    let label = |name| grammar.label(name).unwrap_or(Label(u16::MAX - 1));
    let tag = |name| Tag(label(name).0);
    let lexeme = |token: Tagged<_>| entry(token.word).with(tag(token.tag));
    match event {
        Event::Top { label: root, head } => {
            let root = label(root);
            let head = lexeme(head);
            emit(Draw::top_label(root, head.tag));
            emit(Draw::top_word(root, head));
        }
        Event::Head {
            parent,
            child,
            head,
            subcats,
        } => {
            let head = lexeme(head);
            emit(Draw::head(label(parent), label(child), head));
            let [parent, child] = [parent, child].map(|name| label(unmarked(name)));
            for (side, subcat) in Side::BOTH.into_iter().zip(subcats) {
                emit(Draw::subcat(side, parent, child, head, subcat));
            }
        }
        Event::Modifier {
            context,
            anchor,
            modifier,
        } => {
            let context = context.map(label);
            let anchor = lexeme(anchor);
            let Some((modifier, head)) = modifier else {
                return emit(Draw::stop(context, anchor));
            };
            let modifier = label(modifier);
            let head = lexeme(head);
            emit(Draw::modifier_label(context, anchor, modifier, head.tag));
            emit(Draw::modifier_word(context, anchor, modifier, head));
        }
        Event::Token { before, token } => {
            let (before, token) = (
                before.map(|name| name.map_or(Tag::NONE, tag)),
                lexeme(token),
            );
            emit(Draw::next_tag(before, token.tag));
            emit(Draw::next_word(before[1], token));
        }
    }
}
