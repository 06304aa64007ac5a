// Cuts a document into parts, each just before a record.
//
//   <r><h/><a><i/></a><b><i/></b></r>, one <i> a part     <r><h/><a><i/></a><b></b></r>
//                                                         <r><h/><a></a><b><i/></b></r>
//
// A part begins with the head, which is all that came before the first record. If its own first record has
// other ancestors, tags follow that lead from the head's to those. A record inside a record is no place to
// cut.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "edit/source/marker.hpp"
#include "edit/split/part_files.hpp"

namespace xsift::edit {

// What the runs of one split share. The outlet's writer must be write().
struct SplitJob {
  void write(std::string_view bytes);

  Query query;
  std::vector<MarkRole> roles;
  SplitOptions options;
  PartFiles files;
  std::uint64_t max_buffer;
  std::string head{};
};

class Splitter final : public Marker {
 public:
  Splitter(RewriteSink& sink, runtime::Results& results, SplitJob& job, output::OutputBuffer& out);

  void end_input() override;

 private:
  struct Ancestor {
    std::string start_tag;
    std::string end_tag;
  };
  using Ancestors = std::vector<std::shared_ptr<const Ancestor>>;

  // A place before a record.
  struct Cut {
    std::uint64_t offset = 0;
    Ancestors ancestors;
    std::string name;
  };

  bool take_start(MarkedNode& node) override;
  bool take_end(MarkedNode& node) override;
  void pass_to(std::uint64_t offset) override;
  void write_before_fault() override;

  [[noreturn]] void refuse(const MarkedNode& node, const Diagnostic& cause);
  void start_record(const MarkedNode& node);
  void check_size(std::uint64_t end, std::uint64_t closing);
  void cut();
  static void put_end_tags(const Ancestors& ancestors, std::size_t from, std::string& out);

  SplitJob& job_;
  output::OutputBuffer& out_;
  Spelling* spelling_ = nullptr;  // of the document
  Ancestors open_;
  std::uint64_t closing_ = 0;  // the size of their end tags
  Ancestors of_head_;
  bool in_record_ = false;
  std::uint64_t records_ = 0;     // in the current part
  std::uint64_t part_begin_ = 0;  // in the input
  std::uint64_t lead_ = 0;        // the size of what the part has before that
  Cut next_;
  bool may_cut_ = false;  // there, if the part would otherwise be too large
};

}  // namespace xsift::edit
