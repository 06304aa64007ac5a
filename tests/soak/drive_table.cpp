// A row is compared as its values, each followed by a comma, with a bar after each cell.
#include "tests/soak/drivers.hpp"

namespace xsift::soak {
namespace {

std::string v_cell(const Record& r) {
  std::string cell;
  for (const unsigned value : r.v_values) cell += std::to_string(value) + ',';
  return cell + '|';
}

void read_rows(Trial& trial, TableReader& table) {
  table.start(trial.input());
  table.finish();
  while (const Row* row = table.next()) {
    std::string text;
    for (const auto& cell : *row) {
      for (const CellValue& value : cell) text.append(value.text) += ',';
      text += '|';
    }
    trial.receive(0, text);
  }
}

}  // namespace

std::vector<Probe> table_probes(Shape /*shape*/) {
  return {{"//e", [](const Record& r, Answers& out) {
             out.push_back({r.id.xml + ",|" + v_cell(r) + std::to_string(r.depth) + ",|" +
                                (r.y ? r.id.xml + ",|" : "|") + "n" + r.id.xml + ",|",
                            r.e.end});
           }}};
}

void drive_table(Trial& trial) {
  const std::vector<Column> columns{{"id", "@id"},
                                    {"v", "v"},
                                    {"depth", "count(.//s)"},
                                    {"x", ".//y/preceding-sibling::x"},
                                    {"first", "local-name(*)"}};
  TableReader table(trial.queries().front(), columns, trial.options());
  read_rows(trial, table);
}

std::vector<Probe> field_probes(Shape /*shape*/) {
  return {{"//e", [](const Record& r, Answers& out) {
             out.push_back({r.id.xml + ",|" + r.t_text.xml + ",|" + v_cell(r), r.e.end});
           }}};
}

// As a table with no -C is after its first rows. Every later row has fields that were never seen.
void drive_table_of_fields(Trial& trial) {
  TableReader table(trial.queries().front(), {}, trial.options());
  table.set_fields({"@id", "t", "v"});
  read_rows(trial, table);
}

}  // namespace xsift::soak
