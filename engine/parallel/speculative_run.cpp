#include "engine/parallel/speculative_run.hpp"

#include <exception>

#include "base/cancellation.hpp"
#include "engine/compiled/internals.hpp"
#include "output/result_writer.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

Draft::Draft(const Query& query) : name_hints(detail::Access::compiled(query).plan) {}

void Draft::write(const Query& query, const PrintOptions& options, const std::string& name,
                  input::Source& source, const Cut* cut, std::uint64_t end,
                  const std::atomic<bool>& cancelled) {
  const Options& limits = detail::Access::compiled(query).options;
  const auto check_size = [this](std::uint64_t size) {
    too_large = size > kShare;
    if (too_large) throw LimitError("the draft has outgrown its share");
  };
  try {
    const Cancellation pulse([&cancelled] {
      if (cancelled) throw Error("the draft is no longer wanted");
    });
    output::OutputBuffer buffer([&](std::string_view bytes) {
      check_size(output.size() + bytes.size());
      // Growing by steps would touch twice the memory.
      if (cut != nullptr) output.reserve(kShare);
      output += bytes;
    });
    output::ResultWriter writer(query, options, buffer, [&] {
      if (first_mixed) return;
      buffer.flush();
      first_mixed = output.size();
    });
    writer.start_input(name);
    runtime::RunSettings settings = output::content_settings(query, options);
    settings.ready = [&] { writer.write(run->results()); };
    settings.name_hints = &name_hints;
    if (limits.notice) settings.notice = [this](const std::string&) { spoiled = true; };
    run = std::make_unique<Run>(query, settings);
    if (cut != nullptr) {
      first_state = run->begin_chunk(cut->opening, cut->offset);
      buffer.flush();
      output.clear();
      first_mixed.reset();
      spoiled = spoiled || first_state.empty();
    }
    while (!spoiled && !run->done() && run->bytes() < end) {
      if (cut != nullptr) {
        run->step_to(source, end);
      } else {
        run->step(source);
      }
      writer.write(run->results());
      check_size(run->results().peak_bytes());
      spoiled = spoiled || cancelled || run->has_repaired();
    }
    buffer.flush();
    in_result = writer.in_result;
    // The file has become shorter.
    if (cut != nullptr && run->done()) spoiled = true;
  } catch (const std::exception&) {
    spoiled = true;
  }
  if (spoiled) run.reset();
}

}  // namespace xsift::engine
