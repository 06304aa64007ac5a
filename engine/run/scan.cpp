#include "engine/run/scan.hpp"

#include <exception>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/notices.hpp"
#include "engine/run/run.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {
namespace {

void scan_member(const Query& options, InputMembers& members, Notices& notices, input::Source& source,
                 std::unique_ptr<xml::Handler> handler) {
  try {
    Run run(options, {.content = runtime::Content::none, .notice = notices.about(members.name())},
            [&](runtime::Results& /*results*/) { return std::move(handler); });
    while (!run.done()) run.step(source);
  } catch (const Error&) {
    members.fail(std::current_exception());
  }
}

}  // namespace

Scanner::Scanner(const Options& options) : options_(without_queries(options)) {}

void Scanner::scan(Input input, const std::function<std::unique_ptr<xml::Handler>()>& make_handler) const {
  Notices notices(options_);
  InputMembers members(options_, std::move(input), notices);
  while (members.next()) scan_member(options_, members, notices, members.source(), make_handler());
  members.finish();
}

struct OnlyDocument::State {
  State(const Query& given, Input input)
      : query(given), notices(given), members(given, std::move(input), notices) {}

  const Query& query;
  Notices notices;
  InputMembers members;
};

OnlyDocument::OnlyDocument(const Scanner& scanner, Input input)
    : state_(std::make_unique<State>(scanner.options_, std::move(input))) {
  // If it finds none, then either it throws or a member has failed.
  state_->members.next();
  state_->members.finish();
}

OnlyDocument::~OnlyDocument() = default;

const std::string& OnlyDocument::name() const { return state_->members.name(); }

bool OnlyDocument::read(std::unique_ptr<xml::Handler> handler,
                        const std::function<void(std::string_view)>& see) {
  InputMembers& members = state_->members;
  const std::unique_ptr<input::Source> seen = input::function_source([&](std::span<char> space) {
    const std::size_t size = members.source().read(space);
    see({space.data(), size});
    return size;
  });
  scan_member(state_->query, members, state_->notices, *seen, std::move(handler));
  members.finish();
  if (members.next()) return false;
  members.finish();
  return true;
}

}  // namespace xsift::engine
