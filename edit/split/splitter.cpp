#include "edit/split/splitter.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "base/wording.hpp"

namespace xsift::edit {

void SplitJob::write(std::string_view bytes) {
  if (files.is_open()) {
    files.write(bytes);
    return;
  }
  head += bytes;
  if (head.size() > max_buffer)
    throw LimitError("what comes before the first record is more than " + remedy::max_buffer());
}

Splitter::Splitter(RewriteSink& sink, runtime::Results& results, SplitJob& job, output::OutputBuffer& out)
    : Marker(sink, results, job.query, job.roles), job_(job), out_(out) {
  if (job.files.is_open()) throw Error("the parts end here, since the member before has a fault");
  job.head.clear();
  marks_ancestors_ = true;
}

void Splitter::refuse(const MarkedNode& node, const Diagnostic& cause) {
  check_size(node.start.begin, 0);
  splicer_.copy_to(node.start.begin);
  throw InputError(cause, node.position);
}

// The latest record will not grow any more, so it stays in the open part if it fits so far.
void Splitter::write_before_fault() {
  write_decided();
  may_cut_ = false;
  write_decided();
}

bool Splitter::take_start(MarkedNode& node) {
  node.wants_end = !in_record_;
  if (in_record_) return true;
  const Mark* const mark = node.marks.empty() ? nullptr : node.marks.data();
  for (const Mark& each : node.marks) {
    if (each.verdict == runtime::Truth::unknown) return false;
    if (each.verdict == runtime::Truth::yes &&
        (node.kind != compiler::kElement || each.attribute != Mark::kOnNode))
      refuse(node, "a record must be an element");
  }
  in_record_ = mark != nullptr && mark->verdict == runtime::Truth::yes;
  if (in_record_ && job_.roles[0].values && !mark->value) return in_record_ = false;
  if (in_record_ && node.is_in_entity) refuse(node, "a record lies inside the text of an entity");
  node.wants_end = node.kind == compiler::kElement && !node.is_in_entity;
  if (!node.wants_end) return true;
  if (node.depth == 1 && std::exchange(spelling_, node.spelling) != nullptr) {
    refuse(
        node,
        "a second top-level element, so the parts would not be well-formed; put one root around all with " +
            remedy::wrap());
  }
  if (in_record_) {
    start_record(node);
    return true;
  }
  const std::uint64_t name = node.start.begin + spelling_->unit;
  Ancestor ancestor{std::string(splicer_.source(node.start.begin, node.start.end)), {}};
  spelling_->encoder.append_exactly(ancestor.end_tag, "</");
  ancestor.end_tag.append(splicer_.source(name, node.start.name_end)).append(spelling_->greater);
  closing_ += ancestor.end_tag.size();
  open_.push_back(std::make_shared<const Ancestor>(std::move(ancestor)));
  return true;
}

bool Splitter::take_end(MarkedNode& /*node*/) {
  if (std::exchange(in_record_, false)) return true;
  closing_ -= open_.back()->end_tag.size();
  open_.pop_back();
  return true;
}

// Whether a record fits its part is known only when the next begins, since what lies between goes with it.
void Splitter::start_record(const MarkedNode& node) {
  check_size(node.start.begin, closing_ + spelling_->line_feed.size());
  const bool is_due = !job_.files.is_open() || records_ == job_.options.records;
  may_cut_ = !is_due && job_.options.size;
  if (is_due || may_cut_) {
    next_.offset = node.start.begin;
    // Only those that differ are copied, or a deep document would take the square of its depth.
    std::size_t same = std::min(next_.ancestors.size(), open_.size());
    while (same > 0 && next_.ancestors[same - 1] != open_[same - 1]) --same;
    next_.ancestors.resize(same);
    for (const auto& ancestor : std::span(open_).subspan(same)) next_.ancestors.push_back(ancestor);
    next_.name = node.marks[0].value.value_or("");
  }
  ++records_;
  if (is_due) cut();
}

void Splitter::check_size(std::uint64_t end, std::uint64_t closing) {
  if (may_cut_ && lead_ + (end - part_begin_) + closing > job_.options.size) cut();
}

void Splitter::put_end_tags(const Ancestors& ancestors, std::size_t from, std::string& out) {
  for (std::size_t index = ancestors.size(); index-- > from;) out += ancestors[index]->end_tag;
}

void Splitter::cut() {
  splicer_.copy_to(next_.offset);
  out_.flush();
  std::string tags;
  if (job_.files.is_open()) {
    put_end_tags(next_.ancestors, 0, tags);
    job_.files.write(tags + spelling_->line_feed);
    job_.files.complete();
  } else {
    of_head_ = next_.ancestors;
  }
  const auto shared =
      static_cast<std::size_t>(std::ranges::mismatch(of_head_, next_.ancestors).in1 - of_head_.begin());
  tags.clear();
  put_end_tags(of_head_, shared, tags);
  for (const auto& ancestor : std::span(next_.ancestors).subspan(shared)) tags += ancestor->start_tag;
  job_.files.open(next_.name);
  job_.files.write(job_.head);
  job_.files.write(tags);
  lead_ = job_.head.size() + tags.size();
  part_begin_ = next_.offset;
  records_ = 1;
  may_cut_ = false;
}

void Splitter::pass_to(std::uint64_t offset) {
  check_size(offset, 0);
  splicer_.copy_to(may_cut_ ? next_.offset : offset);
}

void Splitter::end_input() {
  Marker::end_input();
  check_size(splicer_.end(), 0);
  splicer_.finish();
  out_.flush();
  if (job_.files.is_open()) job_.files.complete();
}

}  // namespace xsift::edit
