#include "input/parallel/ordered_decoder.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "input/parallel/buffers.hpp"
#include "input/parallel/bzip2_splitter.hpp"

namespace xsift::input {
namespace {

// Waking a thread costs a good part of a step, so each side is woken for a batch of chunks.
constexpr std::size_t kQueuedChunks = 32;
constexpr std::size_t kChunkBatch = 8;
constexpr std::size_t kBlocksAhead = 16;  // and for bzip2, as many for each piece that may be decoded ahead
constexpr std::size_t kMostGuesses = 256;
constexpr unsigned kMostHelpers = 32;

}  // namespace

class OrderedDecoder::Crew {
 public:
  Crew(Source& source, Decompressor& decompressor, std::string_view unread, unsigned threads)
      : source_(source),
        decompressor_(decompressor),
        most_helpers_(decompressor.is_bzip2() ? std::min(threads, kMostHelpers) : 0),
        window_(most_helpers_ == 0 ? 1 : most_helpers_ + 2),
        offset_(decompressor.used() + unread.size()) {
    // Even if it is empty, since the codec may hold output.
    blocks_.push_back(std::make_shared<PackedBlock>(PackedBlock{decompressor.used(), std::string(unread)}));
    decoder_ = std::thread([this] { run_decoder(); });
  }
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  ~Crew() {
    {
      const std::lock_guard lock(mutex_);
      stop_ = true;
    }
    wake_decoder_.notify_one();
    wake_helpers_.notify_all();
    decoder_.join();
    for (std::thread& helper : helpers_) helper.join();
  }

  std::string_view next() {
    if (current_) pool_.put_back(std::exchange(current_, nullptr));
    Lock lock(mutex_);
    for (;;) {
      while (wants_input() && read_block(lock, false)) {
      }
      if (!chunks_.empty()) break;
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
    current_ = std::move(chunks_.front());
    chunks_.pop_front();
    if (chunks_.size() == kQueuedChunks / 2) wake_decoder_.notify_one();
    return {current_->bytes.data(), current_->size};
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Guess {
    enum class State : std::uint8_t { waiting, taken, done };

    Bzip2Piece piece;
    State state = State::waiting;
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
      if (block && most_helpers_ != 0) pieces = cutter_.cut(block);
    } catch (...) {
      source_fault_ = std::current_exception();
    }
    lock.lock();
    if (!block) return false;
    blocks_.push_back(std::move(block));
    if (blocks_.size() == 1) wake_decoder_.notify_one();
    for (Bzip2Piece& piece : pieces) add_guess(std::move(piece));
    return true;
  }

  void add_guess(Bzip2Piece piece) {
    if (helpers_.size() < most_helpers_) {
      try {
        helpers_.emplace_back([this] { run_helper(); });
      } catch (const std::system_error&) {
        most_helpers_ = helpers_.size();
      }
    }
    if (helpers_.empty()) return;
    guesses_.push_back(std::make_shared<Guess>(Guess{std::move(piece), Guess::State::waiting, {}}));
    if (guesses_.size() <= window_) wake_helpers_.notify_one();
  }

  void run_decoder() {
    Lock lock(mutex_);
    try {
      while (!stop_) {
        if (blocks_.empty() || chunks_.size() >= kQueuedChunks) {
          wait_as_decoder(lock);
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

  void wait_as_decoder(Lock& lock) {
    wake_caller_.notify_one();
    wake_decoder_.wait(lock);
  }

  void settle_guess(Lock& lock) {
    Guess& guess = *guesses_.front();
    if (guess.piece.begin == decompressor_.used() && decompressor_.between_members()) {
      if (guess.state != Guess::State::done) return wait_as_decoder(lock);
      std::uint64_t size = 0;
      for (auto& chunk : guess.output) {
        size += chunk->size;
        chunks_.push_back(std::move(chunk));
      }
      if (size != 0) decompressor_.skip(guess.piece.end - guess.piece.begin, size);
      wake_caller_.notify_one();
    }
    guesses_.pop_front();
    wake_helpers_.notify_one();
  }

  // A block stays in the queue until it gives no more, so an empty queue means that the decoder is idle.
  void decode_step(Lock& lock) {
    const PackedBlock& block = *blocks_.front();
    lock.unlock();
    std::string_view input = block.bytes;
    input.remove_prefix(std::min<std::uint64_t>(decompressor_.used() - block.offset, input.size()));
    auto chunk = pool_.take();
    chunk->size = decompressor_.decode(input, chunk->bytes);
    lock.lock();
    if (chunk->size == 0) {
      pool_.put_back(std::move(chunk));
      blocks_.pop_front();
      return;
    }
    chunks_.push_back(std::move(chunk));
    if (chunks_.size() == kChunkBatch) wake_caller_.notify_one();
  }

  void run_helper() {
    Lock lock(mutex_);
    while (!stop_) {
      const auto last = guesses_.begin() + static_cast<std::ptrdiff_t>(std::min(guesses_.size(), window_));
      const auto found = std::find_if(guesses_.begin(), last,
                                      [](const auto& each) { return each->state == Guess::State::waiting; });
      if (found == last) {
        wake_helpers_.wait(lock);
        continue;
      }
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the decoder may drop it meanwhile
      const std::shared_ptr<Guess> guess = *found;
      guess->state = Guess::State::taken;
      lock.unlock();
      auto output = guess->piece.decode(pool_, stop_);
      lock.lock();
      guess->output = std::move(output);
      guess->state = Guess::State::done;
      wake_decoder_.notify_one();
    }
  }

  Source& source_;
  Decompressor& decompressor_;  // only the decoder uses it while there are blocks
  std::size_t most_helpers_;
  const std::size_t window_;  // how many guesses may hold output
  BufferPool pool_;

  // Only the calling thread uses these.
  std::uint64_t offset_;
  std::vector<char> space_ = std::vector<char>(kBufferSize);
  bool source_ended_ = false;
  std::exception_ptr source_fault_;
  Bzip2Splitter cutter_;
  std::unique_ptr<Buffer> current_;
  std::thread decoder_;
  std::vector<std::thread> helpers_;

  // Changed only under the mutex.
  std::mutex mutex_;
  std::condition_variable wake_caller_;
  std::condition_variable wake_decoder_;
  std::condition_variable wake_helpers_;
  std::deque<std::shared_ptr<const PackedBlock>> blocks_;
  std::deque<std::shared_ptr<Guess>> guesses_;
  std::deque<std::unique_ptr<Buffer>> chunks_;
  std::exception_ptr fault_;
  std::atomic<bool> stop_ = false;
};

OrderedDecoder::OrderedDecoder(Source& source, Decompressor& decompressor, std::string_view unread,
                               unsigned threads)
    : crew_(std::make_unique<Crew>(source, decompressor, unread, threads)) {}
OrderedDecoder::~OrderedDecoder() = default;

std::string_view OrderedDecoder::next() { return crew_->next(); }

}  // namespace xsift::input
