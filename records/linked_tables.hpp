// Records as related tables: one for each name of row, and one for each element below that repeats.
//
//   <way id="7"><nd ref="1"/><nd ref="2"/></way>     way: _id 1, id 7
//                                                    way_nd: _id 1, _parent 1, ref 1; _id 2, _parent 1, ref 2
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "output/table/row_writer.hpp"
#include "records/field_tree.hpp"
#include "records/record.hpp"
#include "records/table_plan.hpp"

namespace xsift::records {

class LinkedTables {
 public:
  // The tree must have seen all the records.
  LinkedTables(const FieldTree& tree, const TablePlan& plan);

  // A parent comes before its children. The names differ in more than letter case, and can be those of files.
  [[nodiscard]] const std::vector<output::TableSchema>& schemas() const { return schemas_; }
  // There is a writer for each schema. Throws as they do, and InputError for a value that does not fit.
  void add(const Record& record, std::string_view input,
           std::span<const std::unique_ptr<output::RowWriter>> writers);

 private:
  static constexpr std::uint32_t kNowhere = UINT32_MAX;

  struct Place {
    std::uint32_t table = kNowhere;
    std::uint32_t column = kNowhere;
    bool starts_row = false;
    bool is_checked = false;  // its type was chosen
  };

  struct Table {
    std::uint32_t parent = kNowhere;
    std::uint64_t rows = 0;
    std::string id{};
    std::string parent_id{};
    Row row{};
    bool is_open = false;
  };

  void start_row(std::uint32_t index, std::string_view input);

  bool with_filename_;
  std::vector<output::TableSchema> schemas_;
  std::vector<Table> tables_;
  std::vector<Place> places_;  // by path
  std::vector<std::uint32_t> open_;
};

}  // namespace xsift::records
