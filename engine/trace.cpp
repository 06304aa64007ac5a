// Tracing: a run of the network whose steps are written instead of its results.
#include <exception>
#include <ostream>
#include <vector>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "viz/trace/page.hpp"
#include "viz/trace/tracer.hpp"
#include "xsift/query.hpp"

namespace xsift {
namespace {

constexpr std::size_t kMostStepsOnPage = 2000;

void write_trace(std::ostream& out, const std::string& text) {
  if (!out.write(text.data(), std::ssize(text))) throw Error("cannot write to the output stream");
}

void end_trace(std::ostream& out) {
  if (!out.flush()) throw Error("cannot write to the output stream");
}

// `take` returns whether it wants more steps.
void run_traced(const Query& query, Input input, std::ostream& out,
                const std::function<bool(viz::TraceStep&&)>& take) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  if (compiled.options.backend != Backend::network)
    throw Error("only the network can be traced; leave out " + remedy::backend());
  engine::Notices notices(query);
  engine::InputMembers members(query, std::move(input), notices);
  bool wanted = true;
  while (wanted && members.next()) {
    runtime::Results* results = nullptr;
    const auto discard_results = [&results] {
      for (runtime::Result result; results->next(result);) continue;
    };
    const auto take_step = [&](viz::TraceStep&& step) {
      wanted = wanted && take(std::move(step));
      if (!wanted) results->stop();
    };
    engine::Run run(
        query,
        {.content = runtime::Content::text,
         .details = true,
         .pass_through = query.size() == 1,
         .notice = notices.about(members.name()),
         .ready = discard_results},
        [&](runtime::Results& own) { return viz::make_tracer(compiled.plan, *(results = &own), take_step); });
    try {
      while (!run.done()) {
        if (members.source().may_block()) out.flush();
        run.step(members.source());
      }
    } catch (const Error&) {
      members.fail(std::current_exception());
    }
  }
  members.finish();
}

}  // namespace

void Query::trace(Input input, std::ostream& out) const {
  std::uint64_t number = 0;
  run_traced(*this, std::move(input), out, [&](viz::TraceStep&& step) {
    write_trace(out, viz::describe(step, ++number, compiled_->plan));
    return true;
  });
  end_trace(out);
}

void Query::trace_html(Input input, std::ostream& out) const {
  std::vector<viz::TraceStep> steps;
  std::string notice;
  try {
    run_traced(*this, std::move(input), out, [&](viz::TraceStep&& step) {
      if (steps.size() < kMostStepsOnPage) {
        steps.push_back(std::move(step));
        return true;
      }
      notice = "The page shows only the first " + std::to_string(kMostStepsOnPage) + " steps of this input.";
      return false;
    });
  } catch (const Error& error) {
    if (!steps.empty()) {
      write_trace(out, viz::to_page(compiled_->plan, steps,
                                    std::string("The run ends here in an error: ") + error.what()));
    }
    throw;
  }
  write_trace(out, viz::to_page(compiled_->plan, steps, notice));
  end_trace(out);
  if (!notice.empty() && compiled_->options.notice) compiled_->options.notice(notice);
}

}  // namespace xsift
