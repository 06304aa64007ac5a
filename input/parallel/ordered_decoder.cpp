#include "input/parallel/ordered_decoder.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <future>
#include <mutex>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include "base/thread_pool.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/lookahead.hpp"
#include "input/parallel/pieces.hpp"
#include "input/parallel/splitter.hpp"

namespace xsift::input {
namespace {

// Waking a thread costs a good part of a step, so each side is woken for a batch of buffers.
constexpr std::size_t kQueuedBuffers = 32;
constexpr std::size_t kBufferBatch = 8;
constexpr std::size_t kBuffersInRest = 16;  // the memory of a bzip2 block that is not expanded
constexpr std::size_t kLeastReadAhead = std::size_t{1} << 20U;
constexpr std::size_t kMostQueuedPieces = 1024;
// A pipe holds less than a piece, so the caller keeps emptying it while it waits for output.
constexpr std::chrono::microseconds kShortestPipePause{50};
constexpr std::chrono::microseconds kLongestPipePause{5000};

}  // namespace

class OrderedDecoder::Crew {
 public:
  Crew(Source& source, Decompressor& decompressor, std::string_view unread, unsigned threads)
      : source_(source),
        decompressor_(decompressor),
        format_(piece_format(decompressor.format())),
        offset_(decompressor.used()),
        pieces_(threads, format_.quick) {
    supplies_.memory = decompressor.memory();
    supplies_.most_buffers = pieces_.buffers_each(format_.most_output, decompressor.memory());
    supplies_.xz_check = xz_check_of(decompressor);
    if (!decoder_.grow())
      throw std::system_error(std::make_error_code(std::errc::resource_unavailable_try_again));
    // The first block is queued even if it is empty, since the codec may hold output.
    auto block = next_block(unread);
    queue(block, splitter_.cut(block));
    decoder_.submit([this] { run_decoder(); });
  }
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  ~Crew() {
    const std::lock_guard lock(mutex_);
    stop_ = true;
    pieces_.stop();
    wake_decoder_.notify_one();
  }

  std::size_t read(std::span<char> space) {
    for (;;) {
      if (const std::size_t size = current_.read(space)) return size;
      if (current_.buffer) supplies_.buffers.put_back(std::move(current_.buffer));
      current_ = {};
      if (!take_output()) return 0;
    }
  }

  [[nodiscard]] bool holds_output() const {
    return current_.buffer && current_.given != current_.buffer->size;
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  // A buffer, or the rest of a piece.
  struct Output {
    std::unique_ptr<Buffer> buffer;
    std::unique_ptr<Source> rest;
    std::size_t given = 0;  // of the buffer

    [[nodiscard]] std::size_t weight() const { return rest ? kBuffersInRest : 1; }
    std::size_t read(std::span<char> space) {
      if (!buffer) return rest ? rest->read(space) : 0;
      const std::size_t size = buffer->view().copy(space.data(), space.size(), given);
      given += size;
      return size;
    }
  };

  // Makes the next output current, or returns false at the end.
  bool take_output() {
    Lock lock(mutex_);
    for (auto pause = kShortestPipePause;;) {
      while (wants_input() && read_block(lock, false)) pause = kShortestPipePause;
      if (!outputs_.empty()) break;
      if (fault_) std::rethrow_exception(fault_);
      if (!blocks_.empty()) {
        await_output(lock, pause);
        pause = std::min(2 * pause, kLongestPipePause);
      } else if (source_fault_) {
        std::rethrow_exception(source_fault_);
      } else if (source_ended_) {
        decompressor_.finish();
        return false;
      } else {
        read_block(lock, true);
      }
    }
    current_ = std::move(outputs_.front());
    outputs_.pop_front();
    const bool was_full = output_weight_ > kQueuedBuffers / 2;
    output_weight_ -= current_.weight();
    if (was_full && output_weight_ <= kQueuedBuffers / 2) wake_decoder_.notify_one();
    return true;
  }

  // Where it can, the caller decodes a piece meanwhile. A thread more than there are cores would keep putting
  // the others out of their caches.
  void await_output(Lock& lock, std::chrono::microseconds pause) {
    if (wants_input()) {
      wake_caller_.wait_for(lock, pause);
    } else if (const auto work = format_.quick ? pieces_.claim() : nullptr) {
      lock.unlock();
      work();
      lock.lock();
    } else {
      wake_caller_.wait(lock);
    }
  }

  [[nodiscard]] bool wants_input() const {
    if (source_ended_ || source_fault_ || fault_ || pieces_.size() >= kMostQueuedPieces) return false;
    if (queued_weight_ < kLeastReadAhead) return true;
    // Input without marks gains nothing from being read further ahead.
    return splitter_.has_open_piece() && pieces_.size() <= pieces_.window() &&
           queued_weight_ < pieces_.window() * format_.most_input;
  }

  std::shared_ptr<const PackedBlock> next_block(std::string_view bytes) {
    auto block = std::make_shared<PackedBlock>(PackedBlock{offset_, std::string(bytes)});
    offset_ = block->end();
    return block;
  }

  // Returns whether it has queued a block.
  bool read_block(Lock& lock, bool may_wait) {
    lock.unlock();
    std::shared_ptr<const PackedBlock> block;
    try {
      if (may_wait || !source_.may_block()) {
        const std::size_t size = source_.read(space_);
        source_ended_ = size == 0;
        if (size != 0) block = next_block({space_.data(), size});
        Splitter::Pieces pieces = block ? splitter_.cut(block) : splitter_.finish();
        lock.lock();
        queue(block, std::move(pieces));
      }
    } catch (...) {
      source_fault_ = std::current_exception();
    }
    if (!lock) lock.lock();
    return block != nullptr;
  }

  void queue(const std::shared_ptr<const PackedBlock>& block, Splitter::Pieces pieces) {
    if (block) {
      blocks_.push_back(block);
      queued_weight_ += block->weight();
      if (blocks_.size() == 1) wake_decoder_.notify_one();
    }
    for (auto& piece : pieces) {
      if (piece->begin() >= reached_) pieces_.push(std::move(piece));
    }
  }

  void run_decoder() {
    Lock lock(mutex_);
    try {
      while (!stop_) {
        reached_ = decompressor_.used();
        if (blocks_.empty() || output_weight_ >= kQueuedBuffers) {
          wake_caller_.notify_one();
          wake_decoder_.wait(lock);
        } else if (!pieces_.empty() && pieces_.front().begin() < reached_) {
          pieces_.pop();
        } else if (!pieces_.empty() && pieces_.front().begin() == reached_ && !decompressor_.failed() &&
                   pieces_.front().follows(decompressor_)) {
          join_piece(lock);
        } else {
          decode_step(lock);
        }
      }
    } catch (...) {
      if (!lock) lock.lock();
      fault_ = std::current_exception();
      wake_caller_.notify_one();
    }
  }

  void join_piece(Lock& lock) {
    Piece& piece = pieces_.front();
    const std::future<void>& done = pieces_.front_done();
    wake_caller_.notify_one();
    lock.unlock();
    done.wait();
    const bool joined = piece.join(decompressor_);
    lock.lock();
    if (joined) {
      for (auto& buffer : piece.take_output()) push_output({std::move(buffer), nullptr});
      if (auto rest = piece.take_rest()) push_output({nullptr, std::move(rest)});
      while (blocks_.front()->end() < decompressor_.used()) pop_block();
    }
    pieces_.pop();
    wake_caller_.notify_one();
  }

  // A block stays in the queue until it gives no more, so an empty queue means that the decoder is idle.
  void decode_step(Lock& lock) {
    const PackedBlock& block = *blocks_.front();
    lock.unlock();
    std::string_view input = std::string_view(block.bytes).substr(decompressor_.used() - block.offset);
    if (!filling_) filling_ = supplies_.buffers.take();
    const std::optional<std::size_t> size = decompressor_.step(input, filling_->bytes);
    lock.lock();
    if (!size) return pop_block();
    filling_->size = *size;
    if (*size == 0) return;
    push_output({std::move(filling_), nullptr});
    if (output_weight_ == kBufferBatch) wake_caller_.notify_one();
  }

  void push_output(Output output) { output_weight_ += outputs_.emplace_back(std::move(output)).weight(); }

  void pop_block() {
    queued_weight_ -= blocks_.front()->weight();
    blocks_.pop_front();
  }

  Source& source_;
  Decompressor& decompressor_;  // only the decoder uses it while there are blocks
  const PieceFormat& format_;
  PieceSupplies supplies_;

  // Only the calling thread uses these.
  std::uint64_t offset_;
  std::vector<char> space_ = std::vector<char>(kBufferSize);
  bool source_ended_ = false;
  std::exception_ptr source_fault_;
  Splitter splitter_{format_, supplies_};
  Output current_;

  // Only the decoder uses this.
  std::unique_ptr<Buffer> filling_;

  // These are used only under the mutex.
  std::mutex mutex_;
  std::condition_variable wake_caller_;
  std::condition_variable wake_decoder_;
  std::deque<std::shared_ptr<const PackedBlock>> blocks_;
  std::size_t queued_weight_ = 0;
  std::uint64_t reached_ = 0;  // the decompressor has used at least this many bytes
  std::deque<Output> outputs_;
  std::size_t output_weight_ = 0;
  std::exception_ptr fault_;
  bool stop_ = false;
  Lookahead<Piece> pieces_;

  // The decoder ends first, since it uses all the above and waits for the pieces.
  ThreadPool decoder_{1};
};

OrderedDecoder::OrderedDecoder(Source& source, Decompressor& decompressor, std::string_view unread,
                               unsigned threads)
    : crew_(std::make_unique<Crew>(source, decompressor, unread, threads)) {}
OrderedDecoder::~OrderedDecoder() = default;

std::size_t OrderedDecoder::read(std::span<char> space) { return crew_->read(space); }
bool OrderedDecoder::holds_output() const { return crew_->holds_output(); }

}  // namespace xsift::input
