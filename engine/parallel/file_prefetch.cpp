#include "engine/parallel/file_prefetch.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/parallel/speculative_run.hpp"
#include "input/unpack.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

constexpr std::size_t kFilesInBatch = 32;

}  // namespace

ReadAhead::ReadAhead(const Query& query, const PrintOptions& options,
                     std::vector<std::filesystem::path> paths)
    : query_(query),
      options_(options),
      paths_(std::move(paths)),
      workers_(detail::Access::compiled(query).options.threads) {}

std::optional<FileDraft> ReadAhead::take(const std::filesystem::path& path) {
  const auto found = std::find(paths_.begin() + static_cast<std::ptrdiff_t>(taken_), paths_.end(), path);
  if (found == paths_.end()) return std::nullopt;
  const auto index = static_cast<std::size_t>(found - paths_.begin());
  taken_ = index + 1;
  for (;; batches_.pop_front()) {
    while (batches_.size() < workers_.lookahead() && batched_ < paths_.size()) add_batch();
    Batch& batch = batches_.front();
    if (batch.written.valid()) batch.written.get();
    if (index < batch.first + batch.drafts.size()) return std::move(batch.drafts[index - batch.first]);
  }
}

void ReadAhead::add_batch() {
  const std::uint64_t part_size = detail::Access::compiled(query_).tuning->part_size;
  Batch& batch = batches_.emplace_back();
  batch.first = batched_;
  for (std::uint64_t bytes = 0;
       batched_ < paths_.size() && batch.is_small.size() < kFilesInBatch && bytes <= part_size / 8;
       ++batched_) {
    // This fails for a pipe, which must not be opened before its turn. A file of the kernel's claims no size.
    std::error_code failure;
    const std::uint64_t size = std::filesystem::file_size(paths_[batched_], failure);
    batch.is_small.push_back(!failure && size > 0 && size <= 2 * part_size);
    if (!failure) bytes += size;
  }
  batch.drafts.resize(batch.is_small.size());
  // The caller reads the first batch itself, so a few small files start no thread.
  if (batch.first > 0 && std::ranges::count(batch.is_small, true) > 0)
    batch.written = workers_.submit([this, &batch] { write(batch); });
}

void ReadAhead::write(Batch& batch) const {
  std::size_t held = 0;
  for (std::size_t i = 0; i < batch.drafts.size() && !workers_.ending(); ++i) {
    if (!batch.is_small[i]) continue;
    std::optional<FileDraft> draft = draft_of(paths_[batch.first + i]);
    if (draft) held += draft->output.size();
    if (held > Draft::kShare) return;
    batch.drafts[i] = std::move(draft);
  }
}

std::optional<FileDraft> ReadAhead::draft_of(const std::filesystem::path& path) const {
  Draft draft(query_);
  try {
    input::PeekSource source(input::file_source(path));
    if (source.packing() != input::Packing::none) return std::nullopt;
    draft.write(query_, options_, path.string(), source, nullptr, runtime::kUnlimited, workers_.ending());
  } catch (const Error&) {
    return std::nullopt;
  }
  if (draft.spoiled) return std::nullopt;
  const runtime::Results& results = draft.run->results();
  std::vector<std::uint64_t> counts(query_.size());
  for (std::uint32_t query = 0; query < counts.size(); ++query) counts[query] = results.count(query);
  return FileDraft{std::move(draft.output), std::move(counts),    std::move(draft.name_hints),
                   draft.run->bytes(),      results.peak_bytes(), results.found(),
                   draft.first_mixed};
}

}  // namespace xsift::engine
