#include "engine/run/scan.hpp"

#include <exception>
#include <utility>

#include "engine/run/input_members.hpp"
#include "engine/run/notices.hpp"
#include "engine/run/run.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

struct OnlyDocument::State {
  State(const Query& given, Input input)
      : query(given), notices(given), members(given, std::move(input), notices) {}

  const Query& query;
  Notices notices;
  InputMembers members;
};

OnlyDocument::OnlyDocument(const Query& query, Input input)
    : state_(std::make_unique<State>(query, std::move(input))) {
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
  try {
    Run run(state_->query, {.content = runtime::Content::none, .notice = state_->notices.about(name())},
            [&](runtime::Results& /*results*/) { return std::move(handler); });
    while (!run.done()) run.step(*seen);
  } catch (const Error&) {
    members.fail(std::current_exception());
    members.finish();
  }
  if (members.next()) return false;
  members.finish();
  return true;
}

}  // namespace xsift::engine
