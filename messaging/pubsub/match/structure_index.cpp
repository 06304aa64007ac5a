#include "messaging/pubsub/match/structure_index.hpp"

#include <cctype>
#include <functional>
#include <map>

#include "compiler/compile.hpp"
#include "engine/compiled/internals.hpp"
#include "xml/snippet_reader.hpp"

namespace xsift::pubsub {
namespace {

constexpr std::size_t kMostPaths = 10000;
constexpr std::uint32_t kDeepestPath = 64;
constexpr std::size_t kNoPath = records::PathTree::kTop;

// Follows the elements down the paths, as far as step(parent, name, depth) knows them.
class PathFollower final : public xml::ContentHandler {
 public:
  using Step = std::function<std::size_t(std::size_t, const xml::Name&, std::uint32_t)>;

  explicit PathFollower(Step step) : step_(std::move(step)) {}

  void start_input(xml::Cursor& started) override { started.want_everywhere(xml::kAnyElement); }
  void start_element(const xml::Name& name, std::uint32_t depth) override {
    open_.resize(depth);
    open_.push_back(depth == 1 || open_.back() != kNoPath ? step_(open_.back(), name, depth) : kNoPath);
  }
  void end_element(std::uint32_t /*depth*/) override {}
  void text(std::string_view /*piece*/) override {}

 private:
  Step step_;
  std::vector<std::size_t> open_;
};

void follow(const engine::Scanner& scanner, std::string_view xml, const PathFollower::Step& step) {
  scanner.scan(Input::from_memory(xml), [&] { return std::make_unique<PathFollower>(step); });
}

}  // namespace

void StructureIndex::train(std::string_view xml) {
  if (options_.strict || !options_.namespaces.empty()) return;
  follow(scanner_, xml, [&](std::size_t parent, const xml::Name& name, std::uint32_t depth) {
    // A query can spell only a name of Namespaces in XML.
    const bool is_odd =
        name.qualified.starts_with(':') || name.local().empty() ||
        name.local().find(':') != std::string_view::npos ||
        (name.local_start > 0 && std::isalpha(static_cast<unsigned char>(name.local()[0])) == 0);
    if (is_odd || depth > kDeepestPath || paths_.size() >= kMostPaths)
      return paths_.find(parent, name.qualified);
    return paths_.child(parent, false, name.qualified);
  });
}

bool StructureIndex::covers(std::string_view xml) const {
  bool covered = true;
  follow(scanner_, xml, [&](std::size_t parent, const xml::Name& name, std::uint32_t /*depth*/) {
    const std::size_t path = covered ? paths_.find(parent, name.qualified) : kNoPath;
    covered = path != kNoPath;
    return path;
  });
  return covered;
}

// The queries run on a document that has each path once.
std::vector<StructureIndex::Expansion> StructureIndex::expand(
    std::vector<compiler::ResolvedQuery> queries) const {
  std::vector<std::vector<std::size_t>> children(paths_.size());
  for (std::size_t path = 1; path < paths_.size(); ++path) children[paths_.parent(path)].push_back(path);
  std::string skeleton;
  std::map<std::uint64_t, std::size_t> path_at;
  const std::function<void(std::size_t)> write_children = [&](std::size_t parent) {
    for (const std::size_t path : children[parent]) {
      path_at[skeleton.size()] = path;
      skeleton.append("<").append(paths_.step(path)).append(">");
      write_children(path);
      skeleton.append("</").append(paths_.step(path)).append(">");
    }
  };
  write_children(records::PathTree::kTop);

  std::vector<Expansion> expansions(queries.size());
  const Query all = engine::query_of(compiler::compile(std::move(queries), {}), {});
  for (const Match& match : all.select(Input::from_memory(skeleton)))
    expansions[match.query()].push_back(path_at.at(match.offset()));
  return expansions;
}

}  // namespace xsift::pubsub
