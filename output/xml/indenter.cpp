#include "output/xml/indenter.hpp"

#include <algorithm>
#include <utility>

namespace xsift::output {
namespace {

constexpr std::uint64_t kLookAhead = std::uint64_t{1} << 20U;
// Beyond this the output of a deep document would grow with the square of its depth.
constexpr std::size_t kMostLevels = 256;

}  // namespace

// All elements of the document before have ended, so none of its gaps waits.
void Indenter::change_spelling(Spelling& spelling) {
  if (spelling_ != nullptr) write_gaps(UINT64_MAX);
  has_other_spelling_ = has_markup_;
  spelling_ = &spelling;
  splicer_.spell_as(spelling);
  line_ = spelling.carriage_return + spelling.line_feed;
}

void Indenter::restart() {
  splicer_.finish();
  has_markup_ = is_pair_ = has_prologs_ = false;
  gap_begin_ = blank_to_ = splicer_.end();
}

// Goes on through the open gap. If it has text, the innermost element keeps its white space.
bool Indenter::is_blank_to(std::uint64_t end) {
  const std::size_t unit = spelling_->unit;
  for (; blank_to_ + unit <= end; blank_to_ += unit) {
    if (splicer_.is_blank_at(blank_to_)) continue;
    if (!splicer_.is_line_end_at(blank_to_)) {
      if (!open_.empty()) freeze(blank_to_);
      return false;
    }
    if (splicer_.has_at(blank_to_, spelling_->line_feed))
      is_pair_ =
          blank_to_ >= gap_begin_ + unit && splicer_.has_at(blank_to_ - unit, spelling_->carriage_return);
  }
  return true;
}

void Indenter::freeze(std::uint64_t text) {
  frozen_ = open_.size();
  const std::uint64_t content = open_.back().content;
  while (text < content + kLookAhead && !gaps_.empty() && gaps_.back().begin >= content) gaps_.pop_back();
}

void Indenter::add_gap(std::uint64_t begin, std::uint64_t end, std::size_t levels) {
  gaps_.push_back({begin, end, static_cast<std::uint32_t>(std::min(levels, kMostLevels)), is_pair_});
}

void Indenter::before_node(std::uint64_t begin) {
  if (open_.empty()) {
    outside_elements(begin, false);
  } else if (is_blank_to(begin)) {
    open_.back().has_children = true;
    add_gap(gap_begin_, begin, open_.size());
  }
  has_markup_ = true;
}

// Here a gap may have a declaration and a DOCTYPE in it, each of which gets a line of its own.
void Indenter::outside_elements(std::uint64_t end, bool is_last) {
  if (std::exchange(has_other_spelling_, false)) return;
  const std::size_t unit = spelling_->unit;
  const auto is_space = [&](std::uint64_t at) {
    return splicer_.is_blank_at(at) || splicer_.is_line_end_at(at);
  };
  const bool is_blank = is_blank_to(end);
  if (!is_blank && !has_prologs_) return;
  if (has_markup_ && (is_blank || !is_last)) add_gap(gap_begin_, blank_to_, 0);
  if (is_blank || is_last) return;
  std::uint64_t last = end;
  while (is_space(last - unit)) last -= unit;
  if (!splicer_.has_at(last - unit, spelling_->greater)) return;
  std::string opener;
  std::string closer;
  spelling_->encoder.append_exactly(opener, "<?xml");
  spelling_->encoder.append_exactly(closer, "?>");
  const std::string_view prolog = splicer_.source(blank_to_, last);
  const auto add_line_end = [&](std::uint64_t from, std::uint64_t limit) {
    gap_begin_ = blank_to_ = from;
    is_blank_to(limit);
    add_gap(from, blank_to_, 0);
  };
  // A byte-order mark may come first.
  if (prolog.find(opener) <= 4 && prolog.find(closer) + closer.size() < prolog.size())
    add_line_end(blank_to_ + prolog.find(closer) + closer.size(), last);
  add_line_end(last, end);
}

void Indenter::start_element(std::uint32_t depth) {
  if (source_map_.is_in_entity()) return;
  // Inside a frozen element only its own end matters.
  if (frozen_ != 0) return;
  before_node(cursor_.offset());
  if (frozen_ != 0) return;
  cursor_.want_end(depth);
  gap_begin_ = blank_to_ = source_map_.tag_end(true);
  open_.push_back({gap_begin_});
  for (const xml::Attribute& attribute : cursor_.attribute_names()) {
    if (attribute.name->local_start != 0 && attribute.name->qualified == "xml:space" &&
        cursor_.value_of(attribute) == "preserve")
      frozen_ = open_.size();
  }
}

// The white space in an element without children is its value. It is gone through all the same, as it would
// be if a block ended there, so that the line ends do not depend on where the blocks do.
void Indenter::end_element() {
  if (frozen_ == 0) {
    const std::uint64_t begin = cursor_.offset();
    if (is_blank_to(begin) && open_.back().has_children) add_gap(gap_begin_, begin, open_.size() - 1);
  }
  frozen_ = 0;
  open_.pop_back();
  undecided_ = std::min(undecided_, open_.size());
  gap_begin_ = blank_to_ = source_map_.tag_end(false);
}

void Indenter::markup() {
  if (source_map_.is_in_entity() || frozen_ != 0) return;
  before_node(cursor_.offset());
  gap_begin_ = blank_to_ = source_map_.markup_end();
}

void Indenter::write_gaps(std::uint64_t limit) {
  const std::size_t unit = spelling_->unit;
  for (; !gaps_.empty() && gaps_.front().begin < limit; gaps_.pop_front()) {
    const Gap& gap = gaps_.front();
    const std::size_t size = (2 + gap.levels * step_.size()) * unit;
    while (line_.size() < size) spelling_->encoder.append_exactly(line_, step_);
    const std::size_t skipped = gap.is_pair ? 0 : unit;
    const std::string_view line(line_.data() + skipped, size - skipped);
    if (splicer_.source(gap.begin, gap.end) == line) continue;
    splicer_.copy_to(gap.begin);
    splicer_.skip_to(gap.end);
    splicer_.insert(line);
  }
}

void Indenter::write_decided() {
  const std::uint64_t settled = source_map_.settled();
  const bool may_be_gap = open_.empty() || (frozen_ == 0 && is_blank_to(settled));
  while (undecided_ < open_.size() && open_[undecided_].content + kLookAhead <= settled) ++undecided_;
  const bool waits = undecided_ < open_.size() - (frozen_ != 0 ? 1 : 0);
  write_gaps(waits ? open_[undecided_].content : UINT64_MAX);
  splicer_.copy_to(!gaps_.empty() ? gaps_.front().begin : may_be_gap ? gap_begin_ : settled);
}

void Indenter::abandon() {
  write_decided();
  write_gaps(UINT64_MAX);
  write_decided();
}

void Indenter::finish() {
  outside_elements(splicer_.end(), true);
  write_gaps(UINT64_MAX);
  splicer_.finish();
}

}  // namespace xsift::output
