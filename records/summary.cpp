// The structure summary. A handler follows the open elements down a PathTree, and wants an element's text
// only while its path has no sample.

#include "xsift/summary.hpp"

#include <ostream>
#include <utility>
#include <vector>

#include "base/moved_from.hpp"
#include "engine/extension.hpp"
#include "output/json/json_scalar.hpp"
#include "records/path_tree.hpp"
#include "xml/snippet_reader.hpp"
#include "xsift/error.hpp"

namespace xsift {
namespace {

constexpr std::size_t kSampleCharacters = 60;

struct PathFacts {
  std::uint64_t count = 0;
  std::string sample;
  std::size_t characters = 0;  // of the sample
  bool space_due = false;
  bool sampled = false;

  // White space is normalised as the pieces come, so the sample does not depend on how they are cut.
  void extend_sample(std::string_view piece) {
    for (const char byte : piece) {
      if (sampled) return;
      const auto code = static_cast<unsigned char>(byte);
      if (code <= ' ') {
        space_due = !sample.empty();
        continue;
      }
      if ((code & 0xC0U) != 0x80) characters += space_due ? 2 : 1;
      sampled = characters > kSampleCharacters;
      if (!sampled && std::exchange(space_due, false)) sample += ' ';
      if (sampled) {
        sample += "...";
      } else {
        sample += byte;
      }
    }
  }
  void end_sample() { sampled = !sample.empty(); }
};

class PathCounter final : public xml::ContentHandler {
 public:
  PathCounter(const Options& options, records::PathTree& tree, std::vector<PathFacts>& facts)
      : options_(options), tree_(tree), facts_(facts) {}

  // An error may have left samples half read.
  ~PathCounter() override {
    for (const std::size_t path : open_) facts_[path].end_sample();
  }

  void start_input(xml::Cursor& started) override {
    ContentHandler::start_input(started);
    started.want_everywhere(xml::kAnyElement);
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    open_.resize(depth);
    const std::size_t path = count(open_.back(), false, name);
    open_.push_back(path);
    if (!facts_[path].sampled) {
      cursor().want_children(depth, xml::kTextNodes);
      cursor().want_end(depth);
    }
    for (const xml::Attribute& attribute : cursor().attributes()) {
      PathFacts& facts = facts_[count(path, true, *attribute.name)];
      facts.extend_sample(attribute.value);
      facts.end_sample();
    }
  }

  void end_element(std::uint32_t depth) override { facts_[open_[depth]].end_sample(); }
  void start_text(std::uint32_t depth) override { text_path_ = open_[depth - 1]; }
  void text(std::string_view piece) override { facts_[text_path_].extend_sample(piece); }
  void end_text() override { facts_[text_path_].space_due = !facts_[text_path_].sample.empty(); }

 private:
  std::size_t count(std::size_t parent, bool is_attribute, const xml::Name& name) {
    const std::size_t path = tree_.child(parent, is_attribute, test_for(name, is_attribute));
    facts_.resize(tree_.size());
    ++facts_[path].count;
    return path;
  }

  // The name as written, unless the options would make that mean something else.
  std::string_view test_for(const xml::Name& name, bool is_attribute) {
    if (name.qualified.starts_with(':') || name.qualified.ends_with(':') ||
        name.local().find(':') != std::string_view::npos)
      return by_written_name(name);
    if (!options_.strict && options_.namespaces.empty()) return name.qualified;
    if (name.prefix() == "xml" || (is_attribute && name.prefix().empty())) return name.qualified;
    const std::string_view uri = cursor().uri_of(name.prefix());
    if (uri.empty() && !name.prefix().empty()) return by_written_name(name);
    bool rebound = false;
    for (const auto& [prefix, bound] : options_.namespaces) {
      if (bound == uri && !(is_attribute && prefix.empty()))
        return test_.assign(prefix).append(prefix.empty() ? "" : ":").append(name.local());
      rebound = rebound || prefix == name.prefix();
    }
    if (!rebound && (!options_.strict || uri.empty())) return name.qualified;
    if (uri.find_first_of("'\t\r\n") != std::string_view::npos) return by_written_name(name);
    return test_.assign("*[local-name()='")
        .append(name.local())
        .append("' and namespace-uri()='")
        .append(uri)
        .append("']");
  }

  std::string_view by_written_name(const xml::Name& name) {
    return test_.assign("*[name()='").append(name.qualified).append("']");
  }

  const Options& options_;
  records::PathTree& tree_;
  std::vector<PathFacts>& facts_;
  std::vector<std::size_t> open_{records::PathTree::kTop};  // by depth
  std::size_t text_path_ = records::PathTree::kTop;
  std::string test_;
};

}  // namespace

class Summary::State {
 public:
  explicit State(const Options& given) : options(given), scanner(given), tree(given.max_buffer) {}

  Options options;
  engine::Scanner scanner;
  records::PathTree tree;
  std::vector<PathFacts> facts = std::vector<PathFacts>(1);
  bool failed = false;
};

Summary::Summary(const Options& options) : state_(std::make_unique<State>(options)) {}
Summary::Summary(Summary&& other) noexcept = default;
Summary& Summary::operator=(Summary&& other) noexcept = default;
Summary::~Summary() = default;

void Summary::add(Input input) {
  const bool failed_before = std::exchange(alive(state_).failed, true);
  state_->scanner.scan(std::move(input), [this] {
    return std::make_unique<PathCounter>(state_->options, state_->tree, state_->facts);
  });
  state_->failed = failed_before;
}

// Path 0 is the empty one.
std::size_t Summary::size() const noexcept { return state_ ? state_->tree.size() - 1 : 0; }

void Summary::write(std::ostream& out, Format format) const {
  constexpr std::size_t kPiece = std::size_t{64} << 10U;
  const bool json = format == Format::json || format == Format::json_text;
  const std::string unknown = json ? "null" : "?";
  const bool failed = alive(state_).failed;
  std::string lines;
  for (std::size_t index = 1; index <= size(); ++index) {
    const PathFacts& facts = state_->facts[index];
    const std::string path = "/" + state_->tree.text(index);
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
