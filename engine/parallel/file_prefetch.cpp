#include "engine/parallel/file_prefetch.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/parallel/chunked_run.hpp"
#include "input/source/peek_source.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

constexpr std::size_t kFilesInBatch = 32;
constexpr std::size_t kFilesInUnmeasuredBatch = 96;

// It is 0 for a pipe, which must not be opened before its turn, and for a file of the kernel's.
std::uint64_t size_of_file(const std::filesystem::path& path) {
  std::error_code failure;
  const std::uint64_t size = std::filesystem::file_size(path, failure);
  return failure ? 0 : size;
}

bool is_packed_file(const std::filesystem::path& path) {
  try {
    return input::PeekSource(input::file_source(path)).packing() != input::Packing::none;
  } catch (const Error&) {
    return false;  // the fault is reported in its turn
  }
}

}  // namespace

FilePrefetch::FilePrefetch(const Query& query, std::vector<std::filesystem::path> paths,
                           std::uint64_t chunk_size, Leader& leader)
    : query_(query),
      paths_(std::move(paths)),
      chunk_size_(chunk_size),
      leader_(leader),
      workers_(detail::Access::compiled(query).options.threads - 1) {}

std::unique_ptr<SpeculativeRun> FilePrefetch::take(const std::filesystem::path& path) {
  const auto found = std::find_if(
      paths_.begin() + static_cast<std::ptrdiff_t>(taken_), paths_.end(),
      [&](const std::filesystem::path& one) { return one.native() == path.native() || one == path; });
  if (found == paths_.end()) return nullptr;
  const auto index = static_cast<std::size_t>(found - paths_.begin());
  taken_ = index + 1;
  if (files_are_small_ && guessed_wrong_) start_again_at(index);
  for (;; batches_.pop_front()) {
    while (batches_.size() < workers_.lookahead() && batched_ < paths_.size()) add_batch();
    Batch& batch = *batches_.front();
    if (!batch.wanted.exchange(true) && batch.claimed.exchange(true)) await(batch.written);
    if (index >= batch.first + batch.files.size()) continue;
    File& file = batch.files[index - batch.first];
    if (!file.begun) return nullptr;
    // A thread that has to pause so early is better spent on the decompression of the leader's file.
    if (file.work->outgrown) largest_size_ = std::max(2 * file.work->file_bytes, chunk_size_ / 4);
    return std::move(file.work);
  }
}

// Large files are shared out by their sizes, so the batches that were made without those are dropped.
void FilePrefetch::start_again_at(std::size_t index) {
  for (const std::shared_ptr<Batch>& batch : batches_) {
    if (!batch->wanted.exchange(true) && batch->claimed.exchange(true)) await(batch->written);
  }
  batches_.clear();
  batched_ = index;
  files_are_small_ = false;
}

void FilePrefetch::add_batch() {
  const auto batch = batches_.emplace_back(std::make_shared<Batch>());
  batch->first = batched_;
  // Asking for a small file's size is a good part of what it costs, and the leader would have to ask for all.
  batch->is_measured = !files_are_small_ || guessed_wrong_;
  const std::size_t most = batch->is_measured ? kFilesInBatch : kFilesInUnmeasuredBatch;
  std::uint64_t bytes = 0;
  for (; batched_ < paths_.size() && batch->files.size() < most && bytes <= chunk_size_ / 8; ++batched_) {
    const std::uint64_t size = batch->is_measured ? size_of_file(paths_[batched_]) : 1;
    batch->files.push_back(plan(paths_[batched_], size));
    bytes += size;
  }
  if (!guessed_wrong_ && bytes <= chunk_size_ / 8) files_are_small_ = true;
  // The leader reads the first batch itself, so a few small files start no thread.
  if (batch->first > 0 && std::ranges::any_of(batch->files, [](const File& file) { return !!file.work; }))
    batch->written = workers_.submit([this, weak = std::weak_ptr(batch)] {
      const std::shared_ptr<Batch> own = weak.lock();
      if (own && !own->claimed.exchange(true)) write(*own);
    });
}

FilePrefetch::File FilePrefetch::plan(const std::filesystem::path& path, std::uint64_t size) {
  if (size == 0 || size > largest_size_) return {};
  if (suits_chunks(query_, size, chunk_size_) && !is_packed_file(path)) return {};
  File file{.work = leader_.speculate(path.string())};
  if (size <= chunk_size_ / 4) return file;
  if (total_size_ == 0) {
    for (const std::filesystem::path& one : paths_) total_size_ += size_of_file(one);
  }
  // Each file gets threads in proportion to its size, so that one huge file among small ones has them all.
  const std::uint64_t threads = detail::Access::compiled(query_).options.threads;
  const std::uint64_t total = std::max(total_size_, size);
  file.threads = static_cast<unsigned>(std::max<std::uint64_t>((threads * size + total / 3) / total, 1));
  return file;
}

void FilePrefetch::write(Batch& batch) {
  std::size_t held = 0;
  for (std::size_t index = 0; index < batch.files.size(); ++index) {
    File& file = batch.files[index];
    if (batch.wanted || workers_.ending() || held > SpeculativeRun::kShare) return;
    if (!file.work) continue;
    if (!batch.is_measured) {
      const std::uint64_t size = size_of_file(paths_[batch.first + index]);
      if (size == 0) continue;
      if (size > chunk_size_ / 8) {
        guessed_wrong_ = true;
        return;
      }
    }
    file.begun = true;
    file.work->read_file(file.threads, batch.wanted, workers_.ending());
    held += file.work->kept_output.size() + (file.work->run ? SpeculativeRun::kShare + 1 : 0);
  }
}

}  // namespace xsift::engine
