#include "runtime/values/value_reader.hpp"

#include <algorithm>

#include "base/unicode.hpp"
#include "runtime/values/compare.hpp"
#include "runtime/values/operators.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime {

ValueReader::ValueReader(const compiler::Reading& reading, Listener& listener, EvaluationContext& rules,
                         Budget& budget, std::string_view holder)
    : take_(reading.take == Take::number_or_text && rules.strict() ? Take::number_or_head : reading.take),
      comparison_(reading.comparison),
      listener_(listener),
      rules_(rules),
      budget_(budget),
      holder_(holder),
      wants_number_(take_ == Take::number || take_ == Take::number_or_head) {
  if (take_ == Take::number_or_head) head_size_ = kShownInNotice + 1;
  if (!reading.constant) return;
  const Value constant = evaluate_constant(*reading.constant, rules);
  constant_ = to_string(constant);
  constant_number_ = to_number(constant, rules.strict());
  if (take_ == Take::comparison) {
    const bool is_text = std::holds_alternative<std::string>(constant);
    wants_number_ = !is_text || !is_equality(comparison_);
    textual_ = reading.textual && is_text;
  }
  if (textual_) {
    head_size_ = std::max(constant_.size(), kShownInNotice) + 1;
  } else if (take_ == Take::head || take_ == Take::starts_with ||
             (take_ == Take::comparison && !wants_number_)) {
    head_size_ = constant_.size() + 1;
  }
}

Value ValueReader::read(const Message& message) {
  switch (take_) {
    case Take::name: return std::string(message.qualified_name());
    case Take::local_name: return std::string(message.local_name());
    case Take::namespace_uri: return std::string(message.namespace_uri());
    case Take::language: return std::string(message.language);
    default: return read(message.value);
  }
}

Value ValueReader::read(std::string_view text) {
  switch (take_) {
    case Take::nothing: return true;
    case Take::number: return parse_number(text, rules_.strict());
    case Take::number_or_head:
      return number_or(parse_number(text, rules_.strict()), text.substr(0, head_size_));
    case Take::number_or_text: return number_or(parse_number(text, rules_.strict()), text);
    case Take::length: return static_cast<double>(count_characters(text));
    case Take::comparison: return compare(text, wants_number_ ? parse_number(text, rules_.strict()) : 0);
    case Take::head: return std::string(text.substr(0, head_size_));
    case Take::contains: return find_text(text, constant_) != std::string_view::npos;
    case Take::starts_with: return text.starts_with(constant_);
    case Take::ends_with: return text.ends_with(constant_);
    default: return std::string(text);
  }
}

bool ValueReader::test_otherwise(std::string_view text) {
  if (take_ == Take::comparison) return compare(text, parse_number(text, rules_.strict()));
  return take_ == Take::starts_with ? text.starts_with(constant_) : text.ends_with(constant_);
}

// Neither a reference nor its character is part of a number, or of a constant that has no such character. But
// the constant may be found in the letters of a reference.
bool ValueReader::stands_despite_references(bool verdict) const {
  if (textual_ || constant_.find_first_of("&<>'\"") != std::string::npos) return false;
  return !verdict || take_ == Take::comparison || take_ == Take::starts_with;
}

bool ValueReader::compare(std::string_view head, double number) {
  if (textual_) return compare_textually(comparison_, {head, number}, {constant_, constant_number_}, rules_);
  if (wants_number_) return holds(comparison_, number, constant_number_);
  return (head == constant_) == (comparison_ == Comparison::equal);
}

void ValueReader::open() {
  if (open_ == nodes_.size()) nodes_.emplace_back();
  Node& node = nodes_[open_++];
  node.start = seen_;
  node.answered = false;
  node.head.clear();
  if (wants_number_) node.number.reset(rules_.strict());
  if (take_ >= Take::contains && constant_.empty()) answer(open_ - 1, true);
}

void ValueReader::answer(std::size_t index, Value&& value) {
  nodes_[index].answered = true;
  while (first_unanswered_ < open_ && nodes_[first_unanswered_].answered) ++first_unanswered_;
  listener_.value_read(index, std::move(value));
}

void ValueReader::feed(std::string_view piece) {
  if (first_unanswered_ == open_) return;
  switch (take_) {
    case Take::text:
    case Take::number_or_text:
      budget_.charge(piece.size(), holder_);
      kept_ += piece;
      break;
    case Take::length: seen_ += count_characters(piece); return;
    case Take::contains: search(piece); break;
    case Take::ends_with: keep_tail(piece); break;
    default:
      if (head_size_ > 0) feed_heads(piece);
      if (wants_number_) feed_numbers(piece);
  }
  seen_ += piece.size();
}

void ValueReader::search(std::string_view piece) {
  // Every open node that starts at or before this place contains the constant.
  std::uint64_t found = seen_;
  if (find_text(piece, constant_) == std::string_view::npos) {
    const std::size_t before = kept_.size();
    std::size_t at = std::string::npos;
    if (before > 0) {
      kept_ += piece.substr(0, constant_.size() - 1);
      at = kept_.rfind(constant_);
      kept_.resize(before);
    }
    keep_tail(piece);
    if (at == std::string::npos) return;
    found -= before - at;
  } else {
    kept_.clear();
  }
  while (first_unanswered_ < open_ && nodes_[first_unanswered_].start <= found)
    answer(first_unanswered_, true);
}

void ValueReader::keep_tail(std::string_view piece) {
  const std::size_t size = constant_.size();
  // A match can span pieces only from a first byte of the constant on, and most tails have none.
  if (take_ == Take::contains && piece.size() >= size) {
    piece.remove_prefix(piece.size() - size + 1);
    while (!piece.empty() && piece[0] != constant_[0]) piece.remove_prefix(1);
    kept_.clear();
    if (piece.empty()) return;
  } else if (piece.size() >= size) {
    kept_.assign(piece.substr(piece.size() - size));
    return;
  }
  kept_ += piece;
  if (kept_.size() > size) kept_.erase(0, kept_.size() - size);
}

// Outer nodes have seen more, so their heads are full first.
void ValueReader::feed_heads(std::string_view piece) {
  for (std::size_t index = first_short_head_; index < open_; ++index) {
    Node& node = nodes_[index];
    node.head += piece.substr(0, head_size_ - node.head.size());
    if (node.head.size() == head_size_) first_short_head_ = index + 1;
    if (node.answered || wants_number_) continue;
    const bool starts = take_ == Take::starts_with && node.head.starts_with(constant_);
    const bool known =
        take_ == Take::head ? node.head.size() == head_size_ : starts || !constant_.starts_with(node.head);
    if (known) answer(index, read(node.head));
  }
}

void ValueReader::feed_numbers(std::string_view piece) {
  // White space after white space changes no node's number. Skipping it keeps deep indentation cheap.
  if (after_space_ && std::ranges::all_of(piece, is_space)) return;
  after_space_ = is_space(piece.back());
  for (std::size_t index = first_unanswered_; index < open_; ++index) {
    Node& node = nodes_[index];
    if (node.answered) continue;
    node.number.feed(piece);
    if (node.number.failed() && node.head.size() == head_size_) answer(index, value_at_end(node));
  }
}

Value ValueReader::value_at_end(const Node& node) {
  const std::uint64_t size = seen_ - node.start;
  switch (take_) {
    case Take::text: return kept_.substr(kept_.size() - size);
    case Take::head: return node.head;
    case Take::number: return node.number.value();
    case Take::number_or_head: return number_or(node.number.value(), node.head);
    case Take::number_or_text: return read(std::string_view(kept_).substr(kept_.size() - size));
    case Take::length: return static_cast<double>(size);
    case Take::comparison: return compare(node.head, wants_number_ ? node.number.value() : 0);
    case Take::ends_with: return size >= constant_.size() && kept_ == constant_;
    default: return false;
  }
}

void ValueReader::close() {
  const std::size_t index = open_ - 1;
  if (!nodes_[index].answered) {
    const bool takes_all = take_ == Take::text && index == 0;
    if (takes_all || (take_ == Take::number_or_text && index == 0)) budget_.remove(kept_.size());
    answer(index, takes_all ? Value(std::move(kept_)) : value_at_end(nodes_[index]));
  }
  open_ = index;
  first_unanswered_ = std::min(first_unanswered_, open_);
  first_short_head_ = std::min(first_short_head_, open_);
  if (open_ == 0) kept_.clear();
}

}  // namespace xsift::runtime
