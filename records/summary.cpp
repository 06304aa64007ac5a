#include "xsift/summary.hpp"

#include <ostream>
#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"
#include "output/json/json_scalar.hpp"
#include "records/summary_sink.hpp"
#include "records/summary_tree.hpp"
#include "xsift/error.hpp"

namespace xsift {
namespace {

constexpr std::size_t kSummaryPiece = std::size_t{64} << 10U;

void write_piece(std::ostream& out, std::string& lines) {
  if (!out.write(lines.data(), std::ssize(lines)).flush()) throw Error("cannot write to the output stream");
  lines.clear();
}

}  // namespace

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
    if (lines.size() >= kSummaryPiece || index == size()) write_piece(out, lines);
  }
}

void Summary::write_tree(std::ostream& out) const {
  const State& state = alive(state_);
  std::string lines;
  records::write_outline(state.sink, !state.driver.failed(), [&](std::string_view line) {
    if (lines.append(line).size() >= kSummaryPiece) write_piece(out, lines);
  });
  if (!lines.empty()) write_piece(out, lines);
}

std::string Summary::record_path() const {
  return size() == 0 ? "" : "/" + state_->sink.tree().text(records::likely_record(state_->sink));
}

}  // namespace xsift
