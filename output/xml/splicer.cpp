#include "output/xml/splicer.hpp"

#include <algorithm>
#include <utility>

namespace xsift::output {

Spelling::Spelling(const xml::Encoding& encoding) : encoder(encoding), unit(encoding.unit()) {
  encoder.append_exactly(space, " ");
  encoder.append_exactly(tab, "\t");
  encoder.append_exactly(line_feed, "\n");
  encoder.append_exactly(carriage_return, "\r");
  encoder.append_exactly(bracket, "]");
  encoder.append_exactly(greater, ">");
  if (encoding.form != xml::Form::charset) encoder.append_exactly(byte_order_mark, "\xEF\xBB\xBF");
}

void Splicer::read(std::uint64_t offset, std::string_view bytes) {
  if (!std::exchange(has_read_, true)) start_ = done_ = offset;
  if (const std::uint64_t used = done_ - start_; used >= source_.size() / 2) {
    source_.erase(0, used);
    start_ = done_;
  }
  source_ += bytes;
}

void Splicer::put(std::string_view bytes) {
  const std::size_t unit = spelling_->unit;
  std::string_view rest = bytes;
  if (is_joined_ && brackets_ > 0) {
    for (; rest.starts_with(spelling_->bracket); rest.remove_prefix(unit)) brackets_ = 2;
    if (brackets_ == 2 && rest.starts_with(spelling_->greater)) throw SectionEndFormed();
  }
  if (!rest.empty()) {
    is_joined_ = false;
    unsigned last = 0;
    for (; last < 2 && rest.ends_with(spelling_->bracket); rest.remove_suffix(unit)) ++last;
    brackets_ = rest.empty() ? std::min(brackets_ + last, 2U) : last;
  }
  if (!bytes.empty()) ends_in_return_ = bytes.ends_with(spelling_->carriage_return);
  out_->put(bytes);
}

// The offset must be after done_.
bool Splicer::starts_line(std::uint64_t offset) const {
  if (offset - done_ >= spelling_->unit && is_line_end_at(offset - spelling_->unit)) return true;
  return done_ == 0 && source(0, offset) == spelling_->byte_order_mark;
}

void Splicer::copy(std::uint64_t to) {
  if (to <= done_) return;
  at_line_start_ = starts_line(to);
  put(source(std::exchange(done_, to), to));
}

// After a removed node that started its line: drops the line if nothing else is on it. Returns false if that
// is not known before `limit`, unless something else begins there.
bool Splicer::settle_line(std::uint64_t limit, bool is_final) {
  const std::size_t unit = spelling_->unit;
  std::uint64_t at = std::max(done_, blank_to_);
  while (at + unit <= limit && is_blank_at(at)) at += unit;
  blank_to_ = at;
  const bool has_more = at + unit <= limit;
  const bool ends_line = has_more && is_line_end_at(at);
  const bool may_be_pair = ends_line && has_at(at, spelling_->carriage_return);
  if (!is_final && (!has_more || (may_be_pair && at + 2 * unit > limit))) return false;
  awaits_line_end_ = false;
  at_line_start_ = ends_line;
  if (ends_line) {
    at += may_be_pair && at + 2 * unit <= limit && has_at(at + unit, spelling_->line_feed) ? 2 * unit : unit;
    if (is_chunk_) first_line_ = source(done_, at);
    done_ = at;
  } else {
    put(indentation_);
  }
  is_chunk_ = false;
  return true;
}

// Where the line starts, if there are only blanks from there to the offset.
std::optional<std::uint64_t> Splicer::indentation_before(std::uint64_t offset) const {
  const std::size_t unit = spelling_->unit;
  while (offset >= done_ + unit && is_blank_at(offset - unit))
    offset = offset - unit <= blank_to_ ? done_ : offset - unit;
  const bool is_start = offset > done_ ? starts_line(offset) : offset == done_ && at_line_start_;
  return is_start ? std::optional(offset) : std::nullopt;
}

void Splicer::copy_to(std::uint64_t offset) {
  if (offset < done_) return;
  if (awaits_line_end_) settle_line(offset, true);
  copy(offset);
}

void Splicer::release_to(std::uint64_t offset) {
  if (offset <= done_ || (awaits_line_end_ && !settle_line(offset, false))) return;
  const std::optional<std::uint64_t> line = indentation_before(offset);
  copy(line.value_or(offset));
  if (line) blank_to_ = offset;
}

void Splicer::skip_to(std::uint64_t offset) {
  if (offset <= done_) return;
  done_ = offset;
  at_line_start_ = false;
  is_joined_ = true;
}

void Splicer::insert(std::string_view bytes) {
  is_joined_ = true;
  put(bytes);
  is_joined_ = true;
  at_line_start_ = false;
}

void Splicer::begin_removal(std::uint64_t offset) {
  if (awaits_line_end_) settle_line(offset, true);
  const std::optional<std::uint64_t> line = indentation_before(offset);
  copy(line.value_or(offset));
  starts_line_ = line.has_value();
  if (line) indentation_ = source(*line, offset);
  skip_to(offset);
}

// The last line needs no line end to be one.
void Splicer::finish() {
  if (awaits_line_end_ && !settle_line(end(), false) && blank_to_ == end()) done_ = end();
  if (done_ < end()) copy_to(end());
}

void Splicer::take_over(Splicer& earlier) const {
  if (first_line_.empty() == earlier.awaits_line_end_)
    earlier.out_->put(first_line_.empty() ? earlier.indentation_ : first_line_);
}

}  // namespace xsift::output
