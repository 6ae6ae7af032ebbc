// The grids of one signal, and what else follows from its survey.
#pragma once

#include "changing/row_model.hpp"
#include "encode/runs/signal_survey.hpp"

namespace dynmesh::runs {

using changing::Grid;
using changing::SignalPlan;

/// One grid for each column that keeps its values exactly.
std::vector<Grid> exact_grids(const SignalSurvey& signal);

/// `finest` is the most times that the step will be halved. The result is exact where no such grid can hold
/// the column, whose largest magnitude is `largest`.
Grid lossy_grid(double step, NumberType type, double largest, int finest = 0);

/// Whether keeping the column exactly is about as cheap as keeping it on `lossy`.
bool is_as_coarse(const Grid& exact, const Grid& lossy, const ColumnSurvey& column);

SignalPlan plan_signal(const SignalSurvey& signal, std::vector<Grid> grids);

}  // namespace dynmesh::runs
