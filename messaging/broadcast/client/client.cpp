#include "messaging/broadcast/client/client.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <map>
#include <utility>

#include "base/wording.hpp"
#include "engine/extension.hpp"
#include "engine/query_facts.hpp"
#include "messaging/broadcast/client/assembler.hpp"
#include "messaging/broadcast/client/stall_detector.hpp"
#include "messaging/broadcast/format/tag_structure.hpp"

namespace xsift::fragments {
namespace {

// After one server's end, another of the same edition has this long to be heard.
constexpr std::chrono::seconds kGrace{2};
constexpr std::chrono::minutes kLongestSilence{1};

constexpr std::string_view kSentOnce =
    "the server reads a pipe and sends each filler once, so start the client first, or broadcast a file";

class Client final : public input::Source {
 public:
  Client(Query query, std::unique_ptr<Antenna> antenna)
      : query_(std::move(query)), antenna_(std::move(antenna)) {
    while (chosen_ == nullptr) hear();
  }

  [[nodiscard]] std::string name() const { return decode_name(document_); }

  std::size_t read(std::span<char> space) override {
    if (given_ == text_.size() && !failure_) fill(space.size());
    if (given_ == text_.size() && failure_) std::rethrow_exception(failure_);
    const std::size_t size = text_.copy(space.data(), space.size(), given_);
    given_ += size;
    return size;
  }

  // A file of messages may be long, and have nothing more for this query until its end.
  [[nodiscard]] bool may_block() const override { return given_ == text_.size(); }

 private:
  struct Heard {
    Assembler assembler;
    bool has_structure = false;
    Paths paths;
    bool is_sent_once = false;
    bool is_missed = false;         // it is sent once, and began before this client
    Status status = Status::alive;  // as the last of its messages has it
    StallDetector patience;
  };
  using Key = std::pair<std::string, Edition>;

  void fill(std::size_t enough) {
    text_.clear();
    given_ = 0;
    Assembler& assembler = chosen_->assembler;
    try {
      while (!assembler.is_complete()) {
        assembler.assemble(text_, enough);
        if (assembler.is_complete() || !text_.empty()) break;
        hear();
      }
    } catch (const Error&) {
      failure_ = std::current_exception();
    }
  }

  void tell(const std::string& text) const {
    if (options_.notice) options_.notice(antenna_->place() + ": " + text);
  }

  void pass_over(const std::string& fault) {
    constexpr std::uint64_t kMostTold = 20;
    if (++damaged_ <= kMostTold)
      tell(fault + (damaged_ < kMostTold ? "; it is passed over" : "; it and any more are passed over"));
  }

  void hear() {
    const std::optional<std::string_view> line = antenna_->next();
    if (!line) fail("the messages ended");
    const std::optional<Message> message = line->empty() ? std::nullopt : message_in(*line);
    Heard* heard = message ? edition_of(*message) : nullptr;
    if (heard == nullptr || heard->is_missed) return check_silence();
    heard_at_ = antenna_->waited();
    heard->status = message->status;
    if (message->kind == Message::Kind::status) return;
    take(*message, *heard);
    if (chosen_ == nullptr) check_missed(*heard);
    heard->patience.hear(*message);
    if (heard->patience.has_run_out() && antenna_->medium() != Medium::file &&
        all_editions([](const Heard& each) { return each.patience.has_run_out() || is_over(each); }))
      fail(std::to_string(StallDetector::kCycles) + " cycles went by");
  }

  std::optional<Message> message_in(std::string_view line) {
    const Reading reading = read_message(line);
    if (reading.is_other_version && editions_.empty()) throw InputError(reading.fault + "; use a newer one");
    if (!reading.message) pass_over(reading.fault);
    return reading.message;
  }

  static bool is_over(const Heard& heard) { return heard.status != Status::alive || heard.is_missed; }

  // Whether `holds` is true of every edition that the client may yet take.
  [[nodiscard]] bool all_editions(bool (*holds)(const Heard&)) const {
    return std::ranges::all_of(editions_, holds, &std::pair<const Key, Heard>::second);
  }

  void check_silence() const {
    const std::chrono::nanoseconds silence = antenna_->waited() - heard_at_;
    if (silence < kGrace || editions_.empty() || antenna_->medium() == Medium::file) return;
    if (all_editions(is_over)) fail(in_question().is_missed ? "the messages began" : "the messages ended");
    if (silence >= kLongestSilence && antenna_->medium() == Medium::channel)
      fail("the broadcast has been silent for a minute,");
  }

  // Where messages keep their order, the root node's filler is the first of a cycle.
  void check_missed(Heard& heard) {
    if (!heard.is_sent_once || heard.assembler.bytes() == 0 || antenna_->medium() != Medium::channel) return;
    heard.is_missed = true;
    unchosen_bytes_ -= std::min(unchosen_bytes_, heard.assembler.bytes());
    heard.assembler = {};
  }

  // Returns null if another edition has been chosen.
  Heard* edition_of(const Message& message) {
    if (chosen_ == nullptr) {
      Key key(message.document, message.edition);
      // The client may be waiting for a server that has yet to start.
      if (message.status != Status::alive && !editions_.contains(key)) return nullptr;
      if (document_.empty()) document_ = message.document;
      const auto [entry, is_new] = editions_.try_emplace(std::move(key));
      if (is_new) charge(sizeof(*entry) + message.document.size());
      return &entry->second;
    }
    if (message.edition == editions_.begin()->first.second && message.document == document_) return chosen_;
    if (message.kind != Message::Kind::status && !std::exchange(has_others_, true))
      tell("this message is of another document or edition; such are passed over");
    return nullptr;
  }

  void take(const Message& message, Heard& heard) {
    Assembler& assembler = heard.assembler;
    if (message.kind == Message::Kind::structure) {
      if (!heard.has_structure) take_structure(message, heard);
    } else if (assembler.wants(message)) {
      if (!is_sound(message.body)) return pass_over("the message is damaged: it has a bad escape or hole");
      assembler.hold(message);
      heard.patience.renew();
      if (chosen_ == nullptr && assembler.can_start()) choose(message);
      charge(chosen_ == nullptr ? message.body.size() + sizeof(Message) : 0);
    }
  }

  void take_structure(const Message& message, Heard& heard) {
    std::optional<HeardStructure> structure = read_structure(message.body);
    if (!structure) return pass_over("the message is damaged: its tag structure cannot be read");
    heard.has_structure = true;
    heard.is_sent_once = !structure->is_complete;
    heard.paths = std::move(structure->paths);
    if (chosen_ == nullptr) charge(message.body.size() + std::span(heard.paths).size_bytes());
    std::optional<std::vector<Sid>> sids;
    if (structure->is_complete) {
      std::vector<bool> needed = engine::footprint(query_, heard.paths);
      // In a strict run, a document without an element is an error.
      for (std::size_t sid = 0; options_.strict && sid < needed.size(); ++sid)
        needed[sid] = needed[sid] || heard.paths[sid].parent == 0;
      const std::uint64_t before = heard.assembler.bytes();
      sids = heard.assembler.restrict_to(std::move(needed), Placeholders(query_, heard.paths));
      unchosen_bytes_ -= std::min(unchosen_bytes_, before - heard.assembler.bytes());
      if (sids->size() == heard.paths.size()) sids.reset();
    }
    antenna_->listen(message.edition, sids);
  }

  void choose(const Message& first) {
    document_ = first.document;
    has_others_ = std::erase_if(editions_, [&](const auto& entry) {
                    return entry.first != Key(document_, first.edition);
                  }) != 0;
    chosen_ = &editions_.begin()->second;
    antenna_->settle(first.edition);
  }

  // Counts the bytes that are kept before an edition is chosen.
  void charge(std::uint64_t bytes) {
    unchosen_bytes_ += bytes;
    if ((chosen_ != nullptr ? chosen_->assembler.bytes() : unchosen_bytes_) <= options_.max_buffer) return;
    std::string advice = "raise it";
    if (in_question().is_sent_once) {
      advice = kSentOnce;
    } else if (!in_question().has_structure) {
      advice += ", or if the server reads a pipe, start the client first";
    }
    throw LimitError("the fragments that wait for " + awaited() + " hold more than " + remedy::max_buffer() +
                     "; " + advice);
  }

  // An edition of document_. There is one once any has been heard.
  [[nodiscard]] const Heard& in_question() const { return editions_.lower_bound({document_, 0})->second; }

  [[nodiscard]] std::string awaited() const {
    if (chosen_ == nullptr) return "filler 0 (the root node)";
    const auto [id, part] = chosen_->assembler.awaited();
    std::string path;
    for (Sid sid = chosen_->assembler.awaited_sid(); sid != 0 && sid < chosen_->paths.size();
         sid = chosen_->paths[sid].parent)
      path.insert(0, '/' + decode_name(chosen_->paths[sid].name));
    if (id == 0) path = "the root node";
    return (part != 0 ? "part " + std::to_string(part) + " of " : "") + "filler " + std::to_string(id) +
           (path.empty() ? "" : " (" + path + ")");
  }

  [[noreturn]] void fail(const std::string& event) const {
    if (editions_.empty())
      throw InputError("there was no message of a broadcast; make them with xsift broadcast");
    std::string cause = event + " without " + awaited() + " of " + name() + ", which the query needs";
    const Heard& heard = in_question();
    if (heard.status == Status::replaced) {
      cause += "; the file has changed, and this edition was replaced";
    } else if (heard.status == Status::failed) {
      cause += "; the server stopped at an error";
    } else if (heard.is_sent_once && chosen_ == nullptr) {
      cause.append("; ").append(kSentOnce);
    } else if (has_others_ || editions_.size() > 1) {
      cause += "; there were other editions or documents, which are never mixed";
    }
    throw InputError(cause);
  }

  Query query_;
  const Options& options_ = engine::options_of(query_);
  std::unique_ptr<Antenna> antenna_;
  std::map<Key, Heard> editions_;
  Heard* chosen_ = nullptr;
  std::string document_;  // the chosen one, or until then the first that was heard
  std::uint64_t unchosen_bytes_ = 0;
  std::uint64_t damaged_ = 0;
  bool has_others_ = false;
  std::chrono::nanoseconds heard_at_{};  // the antenna's wait, at the last message of an edition in question
  std::string text_;
  std::size_t given_ = 0;
  std::exception_ptr failure_;  // thrown once the text before it has been read
};

}  // namespace

Input receive(const Query& query, std::unique_ptr<Antenna> antenna) {
  auto client = std::make_unique<Client>(query, std::move(antenna));
  std::string name = client->name();
  return engine::input_from(std::move(client), std::move(name));
}

}  // namespace xsift::fragments
