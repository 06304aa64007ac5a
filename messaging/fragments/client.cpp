#include "messaging/fragments/client.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <utility>

#include "engine/services.hpp"
#include "messaging/fragments/assembler.hpp"
#include "messaging/fragments/tag_structure.hpp"
#include "xsift/error.hpp"

namespace xsift::fragments {
namespace {

// Tells when a broadcast that never ends has been without a filler for too long. It counts only cycles that
// follow one another, as those of shuffled messages do not.
class Patience {
 public:
  static constexpr unsigned kCycles = 10;

  void renew() { waited_ = 0; }
  // False once it has run out.
  bool hear(std::uint64_t cycle) {
    if (cycle != last_) waited_ = cycle == last_ + 1 ? waited_ + 1 : 0;
    last_ = cycle;
    return waited_ <= kCycles;
  }

 private:
  std::uint64_t last_ = 0;
  unsigned waited_ = 0;
};

class Client final : public xml::Source {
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
  };
  using Key = std::pair<std::string, Edition>;

  void fill(std::size_t enough) {
    text_.clear();
    given_ = 0;
    Assembler& assembler = chosen_->assembler;
    try {
      while (!assembler.is_complete()) {
        const Assembler::Place awaited = assembler.awaited();
        assembler.assemble(text_, enough);
        if (assembler.is_complete()) break;
        if (assembler.awaited() != awaited) patience_.renew();
        if (!text_.empty()) break;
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
    if (line->empty()) return;
    const Reading reading = read_message(*line);
    if (!reading.message) {
      if (reading.is_other_version && editions_.empty())
        throw InputError(reading.fault + "; use a newer one");
      pass_over(reading.fault);
      return;
    }
    const Message& message = *reading.message;
    if (document_.empty()) document_ = message.document;
    if (Heard* heard = edition_of(message)) take(message, *heard);
    if (message.document == document_ && !patience_.hear(message.cycle))
      fail(std::to_string(Patience::kCycles) + " cycles went by");
  }

  // Null if another has been chosen.
  Heard* edition_of(const Message& message) {
    if (chosen_ == nullptr) {
      const auto [entry, is_new] = editions_.try_emplace({std::string(message.document), message.edition});
      if (is_new) charge(sizeof(*entry) + message.document.size());
      return &entry->second;
    }
    if (message.edition == editions_.begin()->first.second && message.document == document_) return chosen_;
    if (!std::exchange(has_others_, true))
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
      if (chosen_ == nullptr && assembler.can_start()) choose(message);
      charge(chosen_ == nullptr ? message.body.size() + sizeof(Message) : 0);
    }
  }

  void take_structure(const Message& message, Heard& heard) {
    std::optional<HeardStructure> structure = read_structure(message.body);
    if (!structure) return pass_over("the message is damaged: its tag structure cannot be read");
    heard.has_structure = true;
    heard.paths = std::move(structure->paths);
    if (chosen_ == nullptr) charge(message.body.size() + std::span(heard.paths).size_bytes());
    std::optional<std::vector<Sid>> sids;
    if (structure->is_complete) {
      std::vector<bool> needed = engine::footprint(query_, heard.paths);
      // A document without an element is an error there.
      for (std::size_t sid = 0; options_.strict && sid < needed.size(); ++sid)
        needed[sid] = needed[sid] || heard.paths[sid].parent == 0;
      const std::uint64_t before = heard.assembler.bytes();
      sids = heard.assembler.restrict_to(std::move(needed));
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
    patience_.renew();
    antenna_->settle(first.edition);
  }

  // For what is kept before an edition is chosen.
  void charge(std::uint64_t bytes) {
    unchosen_bytes_ += bytes;
    if ((chosen_ != nullptr ? chosen_->assembler.bytes() : unchosen_bytes_) <= options_.max_buffer) return;
    throw LimitError("the fragments that wait for " + awaited() + " hold more than --max-buffer; raise it");
  }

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
    if (has_others_ || editions_.size() > 1)
      cause += "; there were other editions or documents, which are never mixed";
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
  Patience patience_;
  std::string text_;
  std::size_t given_ = 0;
  std::exception_ptr failure_;  // it follows the text
};

}  // namespace

Input receive(const Query& query, std::unique_ptr<Antenna> antenna) {
  auto client = std::make_unique<Client>(query, std::move(antenna));
  std::string name = client->name();
  return engine::input_from(std::move(client), std::move(name));
}

}  // namespace xsift::fragments
