// A server and a client in lock-step: the server reads on only when the client has taken every message and
// waits. So the trial's check of delays covers both.
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "tests/soak/drivers.hpp"

namespace xsift::soak {
namespace {

// Only the thread whose turn it is touches the members.
class LockStepServer {
 public:
  explicit LockStepServer(Trial& trial) : trial_(trial), thread_([this] { serve(); }) {}
  LockStepServer(const LockStepServer&) = delete;
  LockStepServer& operator=(const LockStepServer&) = delete;
  ~LockStepServer() {
    client_has_left_ = true;
    while (!has_ended_) let_server_run();
    thread_.join();
  }

  std::size_t read(std::span<char> space) {
    while (taken_ == lines_.size() && !has_ended_) {
      lines_.clear();
      taken_ = 0;
      let_server_run();
    }
    if (error_) std::rethrow_exception(error_);
    const std::size_t size = lines_.copy(space.data(), space.size(), taken_);
    taken_ += size;
    return size;
  }

 private:
  void pass_turn(bool to_server) {
    std::unique_lock lock(mutex_);
    is_servers_turn_ = to_server;
    turned_.notify_one();
    turned_.wait(lock, [&] { return is_servers_turn_ != to_server || has_ended_; });
  }
  void let_server_run() { pass_turn(true); }

  void serve() {
    {
      std::unique_lock lock(mutex_);
      turned_.wait(lock, [this] { return is_servers_turn_; });
    }
    try {
      Broadcaster([this](std::string_view lines) { lines_ += lines; }, {}, trial_.options())
          .send(Input::from_reader([this](std::span<char> space) {
            if (!lines_.empty()) pass_turn(false);
            return client_has_left_ ? 0 : trial_.read(space);
          }));
    } catch (const std::exception&) {
      error_ = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    has_ended_ = true;
    turned_.notify_one();
  }

  Trial& trial_;
  std::string lines_;
  std::size_t taken_ = 0;
  std::exception_ptr error_;
  bool has_ended_ = false;
  bool client_has_left_ = false;
  std::mutex mutex_;
  std::condition_variable turned_;
  bool is_servers_turn_ = false;
  std::thread thread_;
};

}  // namespace

void drive_tune(Trial& trial) {
  const Query query = Query::compile(trial.queries());
  LockStepServer server(trial);
  Input messages = Input::from_reader([&](std::span<char> space) { return server.read(space); });
  for (const Match& match : query.select(tune(query, std::move(messages))))
    trial.receive(match.query(), match.xml());
}

}  // namespace xsift::soak
