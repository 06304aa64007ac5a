#include "runtime/results/candidates.hpp"

#include <utility>

namespace xsift::runtime {
namespace {

using Store = Candidate::Store;

}  // namespace

std::uint32_t Candidates::add(ResultKind kind, Store which) {
  const std::uint32_t slot = pool_.take();
  Candidate& candidate = pool_[slot];
  candidate.watch = kNone;
  candidate.kind = kind;
  candidate.store = which;
  candidate.open = candidate.begun = false;
  candidate.offset = candidate.line = 0;
  candidate.number = 0;
  candidate.name.clear();
  candidate.cells.clear();
  candidate.range = store(which).open();
  budget_.add(kCandidateBytes);
  return slot;
}

std::uint32_t Candidates::add_value(ResultKind kind, std::string_view text, double number) {
  const std::uint32_t slot = add(kind, Store::values);
  store(Store::values).append(text);
  store(Store::values).close(pool_[slot].range);
  pool_[slot].number = number;
  return slot;
}

std::uint32_t Candidates::open_value(ResultKind kind) {
  const std::uint32_t slot = add(kind, Store::values);
  pool_[slot].open = true;
  return slot;
}

void Candidates::close_value(std::uint32_t slot) {
  pool_[slot].open = false;
  store(Store::values).close(pool_[slot].range);
}

std::uint32_t Candidates::add_node(const Message& message, bool as_xml, bool as_tokens) {
  const ResultKind kind = result_kind(message.kind);
  const bool as_markup = message.is_container() && (as_xml || content_ == Content::xml);
  Store which = Store::text;
  if (as_markup && as_tokens) {
    which = Store::tokens;
    cursor_->want_descendants(xml::kOverheard);
  } else if (as_markup) {
    which = Store::markup;
    cursor_->record();
  }
  const std::uint32_t slot = message.has_value() ? add_value(kind, message.value, 0) : add(kind, which);
  Candidate& candidate = pool_[slot];
  if (details_ || kind == ResultKind::instruction) candidate.name = message.qualified_name();
  if (details_) candidate.offset = message.offset();
  if (cursor_->counts_lines()) candidate.line = message.line();
  if (message.has_value()) return slot;

  candidate.open = true;
  open_.push_back({message.depth, slot});
  if (kind == ResultKind::element) cursor_->want_end(message.depth);
  if (!as_markup) {
    if (message.is_container()) cursor_->want_descendants(xml::kCharacters);
  } else if (kind == ResultKind::element) {
    candidate.name_size = static_cast<std::uint32_t>(message.name->qualified.size());
    const auto& inherited = cursor_->inherited_declarations();
    if (candidate.declarations != inherited) {
      // A slot keeps its string for the next candidate, which is likely to need the same.
      if (inherited && inherited.use_count() == 1)
        candidate.own_bytes = static_cast<std::uint32_t>(inherited->size());
      budget_.add(candidate.own_bytes);
      candidate.declarations = inherited;
    }
  }
  return slot;
}

std::uint32_t Candidates::copy(std::uint32_t slot) {
  const std::uint32_t other = pool_.take();
  Candidate& candidate = pool_[other] = pool_[slot];
  candidate.own_bytes = 0;
  candidate.range = store(candidate.store).share(candidate.range);
  budget_.add(kCandidateBytes);
  if (candidate.open) {
    const auto original =
        std::find_if(open_.rbegin(), open_.rend(), [slot](Open open) { return open.slot == slot; });
    // The copy goes before the original, so that the next copy finds the original as quickly.
    open_.insert(original.base() - 1, {original->depth, other});
  }
  return other;
}

void Candidates::free(std::uint32_t slot) {
  Candidate& candidate = pool_[slot];
  ByteStore& bytes = store(candidate.store);
  bytes.free(candidate.range);
  candidate.range = kNone;
  if (!candidate.open) {
    give_back(slot);
  } else if (candidate.store == Store::markup && !bytes.has_open()) {
    cursor_->stop_recording();
  }
}

void Candidates::give_back(std::uint32_t slot) {
  budget_.remove(kCandidateBytes + std::exchange(pool_[slot].own_bytes, 0));
  pool_.give_back(slot);
}

std::uint32_t Candidates::close_innermost() {
  const std::uint32_t slot = open_.back().slot;
  open_.pop_back();
  Candidate& candidate = pool_[slot];
  candidate.open = false;
  if (candidate.range == kNone) {
    give_back(slot);
    return kNone;
  }
  ByteStore& bytes = store(candidate.store);
  bytes.close(candidate.range);
  if (candidate.store == Store::markup && !bytes.has_open()) cursor_->stop_recording();
  return slot;
}

void Candidates::take(std::uint32_t slot, Result& result) {
  Candidate& candidate = pool_[slot];
  result = {.query = candidate.query,
            .kind = candidate.kind,
            .name = candidate.name,
            .offset = candidate.offset,
            .line = candidate.line,
            .content = content(slot),
            .cells = candidate.cells,
            .number = candidate.number,
            .first = !candidate.begun,
            .last = !candidate.open,
            .is_tokens = candidate.store == Store::tokens};
  if (result.first && (candidate.store == Store::markup || result.is_tokens) &&
      candidate.kind == ResultKind::element && candidate.declarations) {
    result.declarations = *candidate.declarations;
    result.declarations_at = 1 + candidate.name_size;
  }
  candidate.begun = true;
  if (candidate.open) {
    store(candidate.store).consume(candidate.range);
  } else {
    free(slot);
  }
}

void Candidates::compact() {
  for (ByteStore& bytes : stores_) bytes.compact();
}

}  // namespace xsift::runtime
