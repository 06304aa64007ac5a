#include "edit/source/rewrite_sink.hpp"

#include <algorithm>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::edit {

Rewriting::Rewriting(RewriteSink& sink, runtime::Results& results) : results_(results), sink_(&sink) {
  sink.current_ = this;
  splicer_.write_to(sink.outlet_.output);
  results.divert(*this);
}

Rewriting::~Rewriting() {
  if (sink_->current_ == this) sink_->current_ = nullptr;
}

void Rewriting::start_input(xml::Cursor& cursor) {
  cursor_ = &cursor;
  source_map_.emplace(cursor);
  results_.start_input(cursor);
}

void Rewriting::take_over(xml::Handler& earlier) {
  splicer_.take_over(dynamic_cast<Rewriting&>(earlier).splicer_);
}

// Documents in a row may each have an encoding of their own.
Spelling& Rewriting::spelling() {
  const xml::Encoding& encoding = source_map_->encoding();
  if (latest_ != nullptr && latest_->encoder.encoding() == encoding) return *latest_;
  if (encoding.charset && encoding.charset->is_base64()) {
    throw InputError("a document in " + encoding.name() +
                         " cannot be changed, since its characters share bytes; convert it to UTF-8",
                     cursor_->position());
  }
  const auto known =
      std::ranges::find(spellings_, encoding, [](const Spelling& each) { return each.encoder.encoding(); });
  latest_ = known != spellings_.end() ? &*known : &spellings_.emplace_back(encoding);
  return *latest_;
}

void Rewriting::block_ended() {
  is_writing_ = true;
  write_decided();
  runtime::Budget& budget = results_.budget();
  budget.remove(std::exchange(charged_, splicer_.end() - splicer_.done()));
  budget.add(charged_);
  if (budget.exceeded()) budget.fail(reason_for_holding());
  is_writing_ = false;
}

// A refusal lies before the fault that has ended the input. It is told instead, as it would have been if a
// block had ended between them.
void RewriteSink::abandon_input() {
  if (current_ == nullptr || current_->cursor_ == nullptr || std::exchange(current_->is_writing_, true))
    return;
  try {
    current_->write_before_fault();
  } catch (const PlacedError&) {
    outlet_.output.flush();
    throw;
  }
}

std::unique_ptr<engine::Sink> RewriteSink::fork(engine::Outlet& outlet) {
  return forks_ ? std::make_unique<RewriteSink>(maker_, counts.size(), outlet, true) : nullptr;
}

void RewriteSink::merge(Sink& fork) {
  auto& other = dynamic_cast<RewriteSink&>(fork);
  for (std::size_t index = 0; index < counts.size(); ++index) counts[index] += other.counts[index];
  current_ = std::exchange(other.current_, nullptr);
  if (current_ == nullptr) return;
  current_->sink_ = this;
  current_->splicer_.write_to(outlet_.output);
}

}  // namespace xsift::edit
