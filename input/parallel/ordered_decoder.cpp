#include "input/parallel/ordered_decoder.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

#include "base/thread_pool.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/bzip2_splitter.hpp"

namespace xsift::input {
namespace {

// Waking a thread costs a good part of a step, so each side is woken for a batch of buffers.
constexpr std::size_t kQueuedBuffers = 32;
constexpr std::size_t kBufferBatch = 8;
constexpr std::size_t kBlocksAhead = 16;  // and for bzip2, as many for each piece that may be decoded ahead
constexpr std::size_t kMostGuesses = 256;
constexpr unsigned kMostHelpers = 32;

}  // namespace

class OrderedDecoder::Crew {
 public:
  Crew(Source& source, Decompressor& decompressor, std::string_view unread, unsigned threads)
      : source_(source),
        decompressor_(decompressor),
        splits_(decompressor.is_bzip2()),
        window_(splits_ ? std::min(threads, kMostHelpers) + 2 : 1),
        offset_(decompressor.used() + unread.size()),
        helpers_(std::min(threads, kMostHelpers)) {
    if (!decoder_.grow())
      throw std::system_error(std::make_error_code(std::errc::resource_unavailable_try_again));
    // The first block is queued even if it is empty, since the codec may hold output.
    blocks_.push_back(std::make_shared<PackedBlock>(PackedBlock{decompressor.used(), std::string(unread)}));
    decoder_.submit([this] { run_decoder(); });
  }
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  ~Crew() {
    const std::lock_guard lock(mutex_);
    stop_ = true;
    wake_decoder_.notify_one();
  }

  std::string_view next() {
    if (current_) pool_.put_back(std::exchange(current_, nullptr));
    Lock lock(mutex_);
    for (;;) {
      while (wants_input() && read_block(lock, false)) {
      }
      if (!buffers_.empty()) break;
      if (fault_) std::rethrow_exception(fault_);
      if (!blocks_.empty()) {
        wake_caller_.wait(lock);
      } else if (source_fault_) {
        std::rethrow_exception(source_fault_);
      } else if (source_ended_) {
        decompressor_.finish();
        return {};
      } else {
        read_block(lock, true);
      }
    }
    current_ = std::move(buffers_.front());
    buffers_.pop_front();
    if (buffers_.size() == kQueuedBuffers / 2) wake_decoder_.notify_one();
    return {current_->bytes.data(), current_->size};
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Guess {
    Bzip2Piece piece;
    std::future<void> decoded;  // valid once the guess has been given to the helpers
    std::vector<std::unique_ptr<Buffer>> output;
  };

  [[nodiscard]] bool wants_input() const {
    return !source_ended_ && !source_fault_ && !fault_ && blocks_.size() < kBlocksAhead * window_ &&
           guesses_.size() < kMostGuesses;
  }

  // Returns whether it has queued a block.
  bool read_block(Lock& lock, bool may_wait) {
    lock.unlock();
    std::shared_ptr<const PackedBlock> block;
    std::vector<Bzip2Piece> pieces;
    try {
      if (may_wait || !source_.may_block()) {
        const std::size_t size = source_.read(space_);
        source_ended_ = size == 0;
        if (size != 0) block = std::make_shared<PackedBlock>(PackedBlock{offset_, {space_.data(), size}});
        offset_ += size;
      }
      if (block && splits_) pieces = splitter_.cut(block);
    } catch (...) {
      source_fault_ = std::current_exception();
    }
    lock.lock();
    if (!block) return false;
    blocks_.push_back(std::move(block));
    if (blocks_.size() == 1) wake_decoder_.notify_one();
    for (Bzip2Piece& piece : pieces)
      guesses_.push_back(std::make_shared<Guess>(Guess{std::move(piece), {}, {}}));
    start_guesses();
    return true;
  }

  // Gives the helpers each guess that has entered the window. They skip one that is dropped before its turn.
  void start_guesses() {
    for (std::size_t i = 0; i < std::min(guesses_.size(), window_); ++i) {
      if (guesses_[i]->decoded.valid()) continue;
      guesses_[i]->decoded = helpers_.submit([this, weak = std::weak_ptr(guesses_[i])] {
        if (const auto guess = weak.lock()) guess->output = guess->piece.decode(pool_, stop_);
      });
    }
  }

  void run_decoder() {
    Lock lock(mutex_);
    try {
      while (!stop_) {
        if (blocks_.empty() || buffers_.size() >= kQueuedBuffers) {
          wake_caller_.notify_one();
          wake_decoder_.wait(lock);
        } else if (!guesses_.empty() && guesses_.front()->piece.begin <= decompressor_.used()) {
          settle_guess(lock);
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

  void settle_guess(Lock& lock) {
    Guess& guess = *guesses_.front();
    if (guess.piece.begin == decompressor_.used() && decompressor_.between_members() &&
        guess.decoded.valid()) {
      wake_caller_.notify_one();
      lock.unlock();
      guess.decoded.wait();
      lock.lock();
      std::uint64_t size = 0;
      for (auto& buffer : guess.output) {
        size += buffer->size;
        buffers_.push_back(std::move(buffer));
      }
      if (size != 0) decompressor_.skip(guess.piece.end - guess.piece.begin, size);
      wake_caller_.notify_one();
    }
    guesses_.pop_front();
    start_guesses();
  }

  // A block stays in the queue until it gives no more, so an empty queue means that the decoder is idle.
  void decode_step(Lock& lock) {
    const PackedBlock& block = *blocks_.front();
    lock.unlock();
    std::string_view input = block.bytes;
    input.remove_prefix(std::min<std::uint64_t>(decompressor_.used() - block.offset, input.size()));
    auto buffer = pool_.take();
    buffer->size = decompressor_.decode(input, buffer->bytes);
    lock.lock();
    if (buffer->size == 0) {
      pool_.put_back(std::move(buffer));
      blocks_.pop_front();
      return;
    }
    buffers_.push_back(std::move(buffer));
    if (buffers_.size() == kBufferBatch) wake_caller_.notify_one();
  }

  Source& source_;
  Decompressor& decompressor_;  // only the decoder uses it while there are blocks
  const bool splits_;           // whether the input is bzip2, whose streams the helpers decode
  const std::size_t window_;    // how many guesses may hold output
  BufferPool pool_;

  // Only the calling thread uses these.
  std::uint64_t offset_;
  std::vector<char> space_ = std::vector<char>(kBufferSize);
  bool source_ended_ = false;
  std::exception_ptr source_fault_;
  Bzip2Splitter splitter_;
  std::unique_ptr<Buffer> current_;

  // Changed only under the mutex.
  std::mutex mutex_;
  std::condition_variable wake_caller_;
  std::condition_variable wake_decoder_;
  std::deque<std::shared_ptr<const PackedBlock>> blocks_;
  std::deque<std::shared_ptr<Guess>> guesses_;
  std::deque<std::unique_ptr<Buffer>> buffers_;
  std::exception_ptr fault_;
  std::atomic<bool> stop_ = false;

  // The pools end before the state that their tasks use, and the decoder before the helpers that it waits
  // for.
  ThreadPool helpers_;
  ThreadPool decoder_{1};
};

OrderedDecoder::OrderedDecoder(Source& source, Decompressor& decompressor, std::string_view unread,
                               unsigned threads)
    : crew_(std::make_unique<Crew>(source, decompressor, unread, threads)) {}
OrderedDecoder::~OrderedDecoder() = default;

std::string_view OrderedDecoder::next() { return crew_->next(); }

}  // namespace xsift::input
