#include "records/summary_sink.hpp"

#include <algorithm>
#include <utility>

#include "xml/snippet_reader.hpp"

namespace xsift::records {
namespace {

constexpr std::size_t kSampleCharacters = 60;

}  // namespace

// White space is normalised as the pieces come, so the sample does not depend on how they are cut.
void PathFacts::extend_sample(std::string_view piece) {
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

class SummarySink::PathCounter final : public xml::ContentHandler {
 public:
  explicit PathCounter(SummarySink& sink) : options_(sink.options_), sink_(&sink) { sink.counter_ = this; }
  ~PathCounter() override {
    if (sink_->counter_ == this) sink_->counter_ = nullptr;
  }

  // It goes on in another sink, where its paths have these numbers.
  void move_to(SummarySink& sink, const std::vector<std::size_t>& numbers) {
    sink_->counter_ = nullptr;
    sink_ = &sink;
    sink.counter_ = this;
    for (std::size_t& path : open_) path = numbers[path];
    text_path_ = numbers[text_path_];
  }

  // A sample that is half read would go on in the next chunk.
  bool describe_rest(std::string& /*out*/) const override {
    return std::ranges::all_of(
        open_, [this](std::size_t path) { return facts(path).sampled || facts(path).sample.empty(); });
  }

  // The opening's attributes are a guess, so only the paths of its elements stay.
  void begin_chunk() override {
    PathTree tree(options_.max_buffer);
    for (std::size_t depth = 1; depth < open_.size(); ++depth)
      open_[depth] = tree.child(open_[depth - 1], false, sink_->tree_.step(open_[depth]));
    sink_->tree_ = std::move(tree);
    sink_->facts_.assign(open_.size(), {});
    text_path_ = PathTree::kTop;
  }

  void start_input(xml::Cursor& started) override {
    ContentHandler::start_input(started);
    started.want_everywhere(xml::kAnyElement);
  }

  void start_element(const xml::Name& name, std::uint32_t depth) override {
    open_.resize(depth);
    const std::size_t path = count(open_.back(), false, name);
    open_.push_back(path);
    if (!facts(path).sampled) {
      cursor().want_children(depth, xml::kTextNodes);
      cursor().want_end(depth);
    }
    for (const xml::Attribute& attribute : cursor().attributes()) {
      PathFacts& own = facts(count(path, true, *attribute.name));
      own.extend_sample(attribute.value);
      own.end_sample();
    }
  }

  void end_element(std::uint32_t depth) override { facts(open_[depth]).end_sample(); }
  void start_text(std::uint32_t depth) override { text_path_ = open_[depth - 1]; }
  void text(std::string_view piece) override { facts(text_path_).extend_sample(piece); }
  void end_text() override { facts(text_path_).space_due = !facts(text_path_).sample.empty(); }

 private:
  [[nodiscard]] PathFacts& facts(std::size_t path) const { return sink_->facts_[path]; }

  std::size_t count(std::size_t parent, bool is_attribute, const xml::Name& name) {
    const std::size_t path = sink_->tree_.child(parent, is_attribute, test_for(name, is_attribute));
    sink_->facts_.resize(sink_->tree_.size());
    ++facts(path).count;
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
  SummarySink* sink_;
  std::vector<std::size_t> open_{PathTree::kTop};  // by depth
  std::size_t text_path_ = PathTree::kTop;
  std::string test_;
};

std::unique_ptr<xml::Handler> SummarySink::make_handler(runtime::Results& /*results*/) {
  return std::make_unique<PathCounter>(*this);
}

// An error may have left samples half read.
void SummarySink::abandon_input() {
  for (PathFacts& facts : facts_) facts.end_sample();
}

bool SummarySink::may_merge(const Sink& fork) const {
  return tree_.has_room_for(dynamic_cast<const SummarySink&>(fork).tree_);
}

void SummarySink::merge(Sink& fork) {
  auto& later = dynamic_cast<SummarySink&>(fork);
  const std::vector<std::size_t> numbers = tree_.merge(later.tree_);
  facts_.resize(tree_.size());
  for (std::size_t path = 1; path < numbers.size(); ++path) {
    PathFacts& facts = facts_[numbers[path]];
    const std::uint64_t count = facts.count + later.facts_[path].count;
    if (!facts.sampled) facts = std::move(later.facts_[path]);
    facts.count = count;
  }
  if (later.counter_ != nullptr) later.counter_->move_to(*this, numbers);
}

}  // namespace xsift::records
