#include "runtime/xquery/remainder.hpp"

#include <utility>

#include "base/unicode.hpp"

namespace xsift::runtime {

using compiler::Expr;
using compiler::Feed;

namespace {

constexpr std::size_t kLongestHolder = 72;

// The first arg of an element is its name.
std::size_t first_part_of(const Expr& around) { return around.op == Expr::Op::element ? 1 : 0; }

}  // namespace

Remainder::Remainder(Results& results, std::uint32_t query)
    : results_(results),
      index_(query),
      query_(results.plan().queries[query]),
      holder_(shortened(query_.text, kLongestHolder)),
      tree_(results.budget(), holder_, [](NodeId /*node*/) {}),
      evaluator_(tree_, results.rules(), results.budget(), holder_),
      values_(query_.feeds.size()) {
  for (const Feed& feed : query_.feeds) {
    groups_.push_back(feed.use == Feed::Use::totals
                          ? std::make_unique<Groups>(feed, results.rules(), results.budget(), holder_)
                          : nullptr);
  }
  evaluator_.take_groups_from([this](std::size_t feed) { return groups_[feed]->cells(); });
  results.call_at_end([this] { end(); });
}

ComputedResults::Consumer& Remainder::consumer_of(std::uint32_t feed) {
  if (groups_[feed]) return *groups_[feed];
  return *this;
}

void Remainder::take_item(const Item& item) {
  if (!begun_) begin();
  if (!builders_.empty() && results_.content() == Content::none) return;
  add(item);
  if (query_.passes_content && results_.passes_through()) pass_on();
}

void Remainder::begin() {
  begun_ = true;
  const Expr* around = query_.expr.get();
  for (const std::size_t hole : query_.hole) {
    around_.push_back(around);
    if (around->op == Expr::Op::element)
      builders_.emplace_back(around->args[0].text, results_.budget(), holder_);
    add_args(*around, first_part_of(*around), hole);
    around = &around->args[hole];
  }
}

void Remainder::end() {
  if (!begun_) begin();
  ended_ = true;
  if (around_.empty()) add_items(*query_.expr);
  for (std::size_t level = around_.size(); level-- > 0;) {
    const Expr& around = *around_[level];
    const bool is_element = around.op == Expr::Op::element;
    if (is_element) builders_.back().separate();
    add_args(around, query_.hole[level] + 1, around.args.size());
    if (!is_element) continue;
    const bool is_first = !builders_.back().has_begun();
    hand_out(builders_.back().finish(), builders_.size() - 1, is_first, true);
    builders_.pop_back();
  }
}

void Remainder::add_args(const Expr& around, std::size_t from, std::size_t to) {
  for (const Expr& arg : std::span(around.args).subspan(from, to - from)) {
    if (around.op == Expr::Op::element) {
      bind_gathered();
      evaluator_.add_part(arg, builders_.back());
    } else {
      add_items(arg);
    }
  }
}

void Remainder::add_items(const Expr& expr) {
  bind_gathered();
  evaluator_.for_each_item(expr, Tree::kRoot, [&](const Item& item) {
    // Results leave when the token ends, and there may be any number of them before that.
    results_.budget().charge(0, holder_);
    add(item);
  });
}

void Remainder::add(const Item& item) {
  builders_.empty() ? results_.offer_value(index_, item) : builders_.back().add(item);
}

void Remainder::bind_gathered() {
  for (std::size_t i = 0; ended_ && i < query_.feeds.size(); ++i) {
    const Feed& feed = query_.feeds[i];
    if (feed.use == Feed::Use::value) evaluator_.bind(feed.slot, values_[i]);
    if (feed.use == Feed::Use::totals && feed.keys == 0)
      evaluator_.bind(feed.totals[0].slot, groups_[i]->cells()[0]);
  }
}

void Remainder::pass_on() {
  for (std::size_t i = builders_.size(); i-- > 0;) {
    if (!builders_[i].has_content()) break;
    const bool is_first = !builders_[i].has_begun();
    hand_out(builders_[i].piece(), i, is_first, false);
    builders_[i].drop_piece();
  }
}

void Remainder::hand_out(const Item& piece, std::size_t builder, bool is_first, bool is_last) {
  if (builder > 0) {
    // Only the piece with the start tag may need a declaration. A root's XML is copied as it is.
    Item copied = piece;
    if (!is_first) copied.kind = ResultKind::root;
    builders_[builder - 1].add(copied);
  } else if (is_first && is_last) {
    results_.offer_value(index_, piece);
  } else {
    results_.offer_piece(piece, is_first, is_last);
  }
}

}  // namespace xsift::runtime
