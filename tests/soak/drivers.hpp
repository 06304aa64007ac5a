// The ways to put a stream through the product. Each has its probes, and hands the trial what comes out.
#pragma once

#include <string_view>
#include <vector>

#include "tests/soak/trial.hpp"

namespace xsift::soak {

struct Driver {
  std::string_view name;
  Shape shape;
  std::vector<Probe> (*probes)(Shape);
  void (*drive)(Trial&);
};

const std::vector<Driver>& drivers();

void drive_network(Trial& trial);
void drive_hlqt(Trial& trial);
void drive_tune(Trial& trial);

std::vector<Probe> table_probes(Shape shape);
void drive_table(Trial& trial);
std::vector<Probe> field_probes(Shape shape);
void drive_table_of_fields(Trial& trial);

std::vector<Probe> subscription_probes(Shape shape);
void drive_broker(Trial& trial);

}  // namespace xsift::soak
