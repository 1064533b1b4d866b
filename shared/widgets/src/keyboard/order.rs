//! The order in which Tab visits the controls.

use egui::{Context, Id, Order, Rect, WidgetRect, pos2};

use crate::layout::SIDE_WIDTH;

/// Controls whose tops are closer than this stand in one row.
const ROW_TOLERANCE: f32 = 8.0;

/// Where the cards of a frame are.
#[derive(Clone, Default)]
struct Cards(Vec<Rect>);

pub(crate) fn note_card(context: &Context, rect: Rect) {
    context.data_mut(|data| data.get_temp_mut_or_default::<Cards>(Id::NULL).0.push(rect));
}

pub(super) fn forget_cards(context: &Context) {
    context.data_mut(|data| data.remove::<Cards>(Id::NULL));
}

/// The controls of the last frame as they are read: the header, the cards down the left side, and
/// then the others, each card row by row. While a menu is open, there are only its entries.
pub fn stops(context: &Context) -> Vec<WidgetRect> {
    let takes_keys =
        |it: &WidgetRect| it.enabled && it.sense.is_focusable() && it.sense.senses_click();
    let (menu, controls): (Vec<_>, Vec<_>) = context.viewport(|viewport| {
        let all = viewport.prev_pass.widgets.layers().flat_map(|(_, widgets)| widgets);
        all.copied().filter(takes_keys).partition(|it| it.layer_id.order == Order::Foreground)
    });
    if !menu.is_empty() {
        return menu;
    }

    let Cards(mut cards) = context.data(|data| data.get_temp(Id::NULL)).unwrap_or_default();
    cards.sort_by_key(|card| (card.center().x > SIDE_WIDTH, card.top() as i32, card.left() as i32));
    let place = |control: WidgetRect| {
        // A control that is scrolled out of sight counts as at the edge where it went.
        let seen = control.interact_rect;
        let edge = if control.rect.top() > seen.max.y { seen.max.y } else { seen.min.y };
        let card = cards.iter().position(|card| card.contains(pos2(seen.center().x, edge)));
        (card, edge as i32, control)
    };
    let mut placed: Vec<_> = controls.into_iter().map(place).collect();
    placed.sort_by_key(|&(card, edge, control)| (card, edge, control.rect.top() as i32));
    let rows = placed.chunk_by_mut(|(first, upper, above), (second, lower, below)| {
        let apart = (below.rect.top() - above.rect.top()).abs().max((lower - upper) as f32);
        first == second && apart < ROW_TOLERANCE
    });
    rows.for_each(|row| row.sort_by_key(|(.., control)| control.rect.left() as i32));
    placed.into_iter().map(|(.., control)| control).collect()
}
