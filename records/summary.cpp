#include "xsift/summary.hpp"

#include <ostream>
#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"
#include "output/json/json_scalar.hpp"
#include "records/summary_sink.hpp"
#include "xsift/error.hpp"

namespace xsift {

class Summary::State {
 public:
  State(const Options& options, std::function<void(const Progress&)> progress)
      : query(engine::without_queries(options)),
        driver(query, sink, outlet, {.progress = std::move(progress)}) {}

  Query query;
  engine::Outlet outlet{query, nullptr};  // for notices alone
  records::SummarySink sink{detail::Access::compiled(query).options};
  engine::Driver driver;
};

Summary::Summary(const Options& options, std::function<void(const Progress&)> progress)
    : state_(std::make_unique<State>(options, std::move(progress))) {}
Summary::Summary(Summary&& other) noexcept = default;
Summary& Summary::operator=(Summary&& other) noexcept = default;
Summary::~Summary() = default;

void Summary::add(Input input) { alive(state_).driver.read(std::move(input)); }
void Summary::add_file(const std::filesystem::path& path) { alive(state_).driver.read_file(path); }
void Summary::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).driver.read_ahead(std::move(paths));
}

// Path 0 is the empty one.
std::size_t Summary::size() const noexcept { return state_ ? state_->sink.tree().size() - 1 : 0; }

void Summary::write(std::ostream& out, Format format) const {
  constexpr std::size_t kPiece = std::size_t{64} << 10U;
  const bool json = format == Format::json || format == Format::json_text;
  const std::string unknown = json ? "null" : "?";
  const bool failed = alive(state_).driver.failed();
  std::string lines;
  for (std::size_t index = 1; index <= size(); ++index) {
    const records::PathFacts& facts = state_->sink.facts(index);
    const std::string path = "/" + state_->sink.tree().text(index);
    const std::string count = failed ? unknown : std::to_string(facts.count);
    if (json) {
      output::append_json_string(lines += "{\"path\": ", path);
      lines.append(", \"count\": ").append(count).append(", \"sample\": ");
      if (facts.sample.empty()) {
        lines += "null";
      } else {
        output::append_json_string(lines, facts.sample);
      }
      lines += "}\n";
    } else {
      lines.append(path).append("\t").append(count).append("\t").append(facts.sample) += '\n';
    }
    if (lines.size() < kPiece && index < size()) continue;
    if (!out.write(lines.data(), std::ssize(lines)).flush()) throw Error("cannot write to the output stream");
    lines.clear();
  }
}

}  // namespace xsift
