#include "runtime/xquery/join_index.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "base/pool.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime {

using compiler::Comparison;

namespace {

constexpr double kBeyondAllKeys = std::numeric_limits<double>::infinity();
// Matches that are at least one in so many are found sooner by a scan than by sorting them.
constexpr std::size_t kDenseMatches = 32;
// A node and a bucket of the hash table.
constexpr std::size_t kJoinTextBytes = 72;

bool is_time(AtomType type) {
  return type == AtomType::date || type == AtomType::date_time || type == AtomType::duration;
}

bool is_any_text(AtomType type) { return type == AtomType::string || type == AtomType::untyped; }

double time_key(const Value& item) { return static_cast<double>(std::get<AtomPtr>(item)->microseconds); }

}  // namespace

// The items of one run of entries, which are put in the sequence's order only as far as they are read.
class JoinIndex::Matches final : public Sequence {
 public:
  Matches(std::shared_ptr<const JoinIndex> index, Run run) : index_(std::move(index)), run_(run) {}

  [[nodiscard]] std::size_t size() const override { return run_.end - run_.begin; }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return index_->items_->at(position(index));
  }
  [[nodiscard]] Value value(std::size_t index) const override {
    return index_->items_->value(position(index));
  }
  [[nodiscard]] bool truth() const override { return size() > 1 || to_boolean(value(0)); }

 private:
  [[nodiscard]] std::uint32_t position(std::size_t index) const {
    const std::vector<std::uint32_t>& ranks = index_->ranks_;
    if (ranks.empty()) return index_->entries_[run_.begin + index].position;
    if (ordered_.empty() && size() * kDenseMatches < ranks.size()) {
      for (std::size_t i = run_.begin; i < run_.end; ++i) ordered_.push_back(index_->entries_[i].position);
      std::ranges::sort(ordered_);
    }
    for (std::uint32_t next = ordered_.empty() ? 0 : ordered_.back() + 1; ordered_.size() <= index; ++next) {
      if (ranks[next] >= run_.begin && ranks[next] < run_.end) ordered_.push_back(next);
    }
    return ordered_[index];
  }

  std::shared_ptr<const JoinIndex> index_;
  Run run_;
  mutable Positions ordered_;
};

JoinIndex::JoinIndex(SequencePtr items, const compiler::Expr& condition, EvaluationContext& rules,
                     Budget& budget, std::string_view holder)
    : items_(std::move(items)),
      comparison_(condition.comparison),
      of_single_values_(condition.op == compiler::Expr::Op::call),
      rules_(rules),
      charge_(budget, holder) {}

void JoinIndex::add(std::uint32_t position, const std::optional<Value>& key) {
  if (!key || (of_single_values_ && size_of(*key) > 1)) {
    add_entry(Domain::unknown, 0, position);
    return;
  }
  for (std::size_t i = 0; i < size_of(*key); ++i) add_item(position, item_at(*key, i));
}

void JoinIndex::add_item(std::uint32_t position, const Value& item) {
  const AtomType type = type_of(item);
  if (is_numeric(type)) {
    rounds_ = rounds_ || is_exact_atom(item);
    add_entry(Domain::number, to_number(item, false), position);
  } else if (is_time(type)) {
    add_entry(Domain::time, time_key(item), position);
  } else if (!is_any_text(type)) {
    add_entry(Domain::unknown, 0, position);
  } else if (comparison_ == Comparison::equal) {
    const auto [text, is_new] =
        texts_.try_emplace(to_string(item), static_cast<std::uint32_t>(texts_.size()));
    if (is_new) charge_.add(kJoinTextBytes + text->first.size());
    add_entry(Domain::text, text->second, position);
    add_entry(Domain::numeral, parse_number(text->first, rules_.strict()), position);
  } else {
    const double number = to_number(item, rules_.strict());
    if (of_single_values_ || std::isnan(number)) add_entry(Domain::text, 0, position);
    add_entry(of_single_values_ ? Domain::numeral : Domain::number, number, position);
  }
}

void JoinIndex::add_entry(Domain domain, double key, std::uint32_t position) {
  if (std::isnan(key)) return;
  repeats_ = repeats_ || (!entries_.empty() && entries_.back().position == position);
  charge_.add(sizeof(Entry));
  entries_.push_back({key, position, domain});
}

void JoinIndex::finish() {
  const auto fields = [](const Entry& entry) { return std::tuple(entry.domain, entry.key, entry.position); };
  std::ranges::sort(entries_, {}, fields);
  entries_.erase(std::ranges::unique(entries_, {}, fields).begin(), entries_.end());
  if (comparison_ == Comparison::equal || repeats_) return;
  charge_.add(items_->size() * sizeof(std::uint32_t));
  ranks_.assign(items_->size(), kNone);
  for (std::uint32_t rank = 0; rank < entries_.size(); ++rank) ranks_[entries_[rank].position] = rank;
}

std::optional<JoinIndex::Found> JoinIndex::find(const Value& probe) const {
  if (of_single_values_ && size_of(probe) > 1) return std::nullopt;
  Search search;
  for (std::size_t i = 0; i < size_of(probe); ++i) {
    if (!search_item(item_at(probe, i), search)) return std::nullopt;
  }
  search_all(Domain::unknown, search);
  const bool is_one_run = search.runs.size() == 1 && (comparison_ == Comparison::equal || !repeats_);
  if (is_one_run && search.exact && !items_->computed().any())
    return Found{std::make_shared<const Matches>(shared_from_this(), search.runs[0])};

  // The runs of several probes may overlap, and each entry is taken once.
  std::ranges::sort(search.runs, {}, &Run::begin);
  Found found{.exact = search.exact};
  std::size_t next = 0;
  for (const Run& run : search.runs) {
    for (next = std::max(next, run.begin); next < run.end; ++next)
      found.positions.push_back(entries_[next].position);
  }
  std::ranges::sort(found.positions);
  found.positions.erase(std::ranges::unique(found.positions).begin(), found.positions.end());
  return found;
}

// False if any item may match.
bool JoinIndex::search_item(const Value& item, Search& search) const {
  const AtomType type = type_of(item);
  if (is_numeric(type)) {
    const double number = to_number(item, false);
    search_key(Domain::number, number, !rounds_ && !is_exact_atom(item), search);
    search_key(Domain::numeral, number, !is_exact_atom(item), search);
  } else if (is_time(type)) {
    search_key(Domain::time, time_key(item), false, search);
    search_all(Domain::text, search);
  } else if (is_any_text(type)) {
    std::string unused;
    search_text(view_of(item, unused).text, search);
  } else {
    return false;
  }
  return true;
}

void JoinIndex::search_text(std::string_view text, Search& search) const {
  const double number = parse_number(text, rules_.strict());
  search_key(Domain::number, number, !rounds_, search);
  search_all(Domain::time, search);
  if (comparison_ == Comparison::equal) {
    if (const auto known = texts_.find(std::string(text)); known != texts_.end())
      search_key(Domain::text, known->second, true, search);
    return;
  }
  // `lt` orders texts. `<` does not, but the user is told so when it first meets two.
  if (of_single_values_ ||
      (std::isnan(number) && rules_.would_notice(EvaluationContext::Remark::unordered_texts)))
    search_all(Domain::text, search);
}

// If the keys or the probe are not exact, an equal key may be on either side, and is a candidate.
void JoinIndex::search_key(Domain domain, double probe, bool exact, Search& search) const {
  if (std::isnan(probe)) return;
  Run run = run_of(domain, probe, probe);
  if (comparison_ != Comparison::equal) {
    const Run all = run_of(domain, -kBeyondAllKeys, kBeyondAllKeys);
    const bool with_equal =
        !exact || comparison_ == Comparison::less_equal || comparison_ == Comparison::greater_equal;
    run = comparison_ == Comparison::less || comparison_ == Comparison::less_equal
              ? Run{all.begin, with_equal ? run.end : run.begin}
              : Run{with_equal ? run.begin : run.end, all.end};
  }
  if (run.begin == run.end) return;
  search.runs.push_back(run);
  search.exact = search.exact && exact;
}

void JoinIndex::search_all(Domain domain, Search& search) const {
  if (entries_.empty() || entries_.back().domain < domain) return;
  const Run run = run_of(domain, -kBeyondAllKeys, kBeyondAllKeys);
  if (run.begin == run.end) return;
  search.runs.push_back(run);
  search.exact = false;
}

JoinIndex::Run JoinIndex::run_of(Domain domain, double least, double greatest) const {
  const auto place = [](const Entry& entry) { return std::pair(entry.domain, entry.key); };
  const auto begin = std::ranges::lower_bound(entries_, std::pair(domain, least), {}, place);
  const auto end = std::ranges::upper_bound(begin, entries_.end(), std::pair(domain, greatest), {}, place);
  return {static_cast<std::size_t>(begin - entries_.begin()),
          static_cast<std::size_t>(end - entries_.begin())};
}

}  // namespace xsift::runtime
