#include "engine/run/input_members.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::engine {
namespace {

class WatchedSource final : public input::Source {
 public:
  WatchedSource(std::unique_ptr<input::Source> inner, InputMembers::Watch watch)
      : inner_(std::move(inner)), watch_(std::move(watch)) {}

  std::size_t read(std::span<char> space) override {
    watch_(*inner_, position_);
    const std::size_t size = inner_->read(space);
    position_ += size;
    return size;
  }

  [[nodiscard]] bool may_block() const override { return inner_->may_block(); }
  [[nodiscard]] std::optional<std::uint64_t> size() const override { return inner_->size(); }
  void seek(std::uint64_t offset) override {
    inner_->seek(offset);
    position_ = offset;
    watch_(*inner_, position_);
  }
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> space) const override {
    return inner_->read_at(offset, space);
  }

 private:
  std::unique_ptr<input::Source> inner_;
  InputMembers::Watch watch_;
  std::uint64_t position_ = 0;
};

// A name out of an archive must not break a line of output, or command a terminal.
std::string printable_path(std::string path) {
  while (path.starts_with("./")) path.erase(0, 2);
  std::replace_if(
      path.begin(), path.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, '?');
  return path;
}

std::vector<std::string> member_patterns(const Options& options) {
  std::vector<std::string> patterns = options.members;
  if (!options.member.empty()) patterns.insert(patterns.begin(), options.member);
  return patterns;
}

}  // namespace

std::unique_ptr<input::Source> watch_source(std::unique_ptr<input::Source> source,
                                            InputMembers::Watch watch) {
  return std::make_unique<WatchedSource>(std::move(source), std::move(watch));
}

InputMembers::InputMembers(const Query& query, Input input, Notices& notices, Watch watch)
    : options_(detail::Access::compiled(query).options),
      notices_(notices),
      input_name_(input.name()),
      unopened_(detail::Access::take_source(input)),
      name_(input_name_),
      globs_(member_patterns(options_)) {
  if (watch) unopened_ = watch_source(std::move(unopened_), std::move(watch));
}

std::unique_ptr<input::PeekSource> InputMembers::unpack(std::unique_ptr<input::Source> source) {
  input::Salvage salvage;
  if (options_.salvage)
    salvage = [this, name = name_](const std::string& text) { notices_.tell(name, text); };
  return input::unpack(std::move(source), options_.max_buffer, options_.threads, salvage);
}

bool InputMembers::next() {
  if (unopened_) {
    source_ = unpack(std::move(unopened_));
    const input::Packing packing = source_->packing();
    if (packing == input::Packing::none) return true;
    archive_ = input::open_archive(std::move(source_), packing, options_.max_buffer, options_.threads);
  }
  if (!archive_) return false;
  if (next_member()) return true;
  archive_.reset();
  if (chosen_ != 0) return false;
  if (files_ == 0) throw InputError("the archive has no files");
  const std::string files = files_ == 1
                                ? "its one file is " + first_path_
                                : "it has " + std::to_string(files_) + " files, such as " + first_path_;
  const std::vector<std::string> patterns = member_patterns(options_);
  if (patterns.empty())
    throw InputError("the archive has no XML member (" + files + "); choose with " + remedy::member_glob());
  Diagnostic cause = "no member of the archive matches";
  for (const std::string& pattern : patterns) cause = cause + " " + remedy::member(pattern);
  throw InputError(cause + " (" + files + ")");
}

bool InputMembers::next_member() {
  for (;;) {
    source_.reset();
    auto path = archive_->next();
    if (!path) return false;
    path_ = printable_path(std::move(*path));
    name_ = input_name_.empty() ? path_ : input_name_ + ':' + path_;
    if (files_++ == 0) first_path_ = path_;
    try {
      if (!open_member()) continue;
      ++chosen_;
      return true;
    } catch (const Error&) {
      ++chosen_;
      fail(std::current_exception());
    }
  }
}

// Returns whether the member is to be read.
bool InputMembers::open_member() {
  const bool named = globs_.chooses();
  if (globs_.excludes(path_) || (named && !globs_.includes(path_))) return false;
  source_ = unpack(input::member_source(*archive_));
  if (source_->packing() != input::Packing::none && !source_->failed()) {
    const std::string text = "an archive inside an archive is not read; unpack the outer one first";
    if (named) throw InputError(text);
    notices_.tell(name_, text);
    return false;
  }
  if (named || input::is_xml_member(path_, "")) return true;
  const std::string_view head = source_->peek(input::kMemberHead);
  // What cannot be read may be XML, so its fault is not passed over.
  if (input::is_xml_member(path_, head) || source_->failed()) return true;
  if (const std::string_view packing = input::unsupported_packing(path_, head); !packing.empty()) {
    notices_.tell(name_, "a member in the " + std::string(packing) + " format is not read; unpack it first");
  }
  return false;
}

void InputMembers::fail(const std::exception_ptr& error) {
  if (!archive_) std::rethrow_exception(error);
  try {
    std::rethrow_exception(error);
  } catch (const InputError& fault) {
    note_failure(fault, false);
  } catch (const LimitError& fault) {
    note_failure(fault, true);
  }
}

void InputMembers::note_failure(const PlacedError& fault, bool limit) {
  const std::string place =
      fault.line() == 0 ? "" : ":" + std::to_string(fault.line()) + ":" + std::to_string(fault.column());
  notices_.pass_on(name_ + place + ": " + fault.cause());
  if (failures_++ != 0) return;
  // Without a listener, this is the only place where the cause is told.
  first_failure_ = path_ + place + (options_.notice ? "" : ": " + fault.cause());
  first_failure_is_limit_ = limit;
}

void InputMembers::finish() const {
  if (failures_ == 0) return;
  const Diagnostic cause = (failures_ == 1 ? "one member failed, at "
                                           : std::to_string(failures_) + " members failed, the first at ") +
                           first_failure_;
  if (first_failure_is_limit_) throw LimitError(cause);
  throw InputError(cause);
}

}  // namespace xsift::engine
