#pragma once

#include "parameters/parameter_tree.h"

#include <deal.II/base/config.h>

DEAL_II_NAMESPACE_OPEN
class ParameterHandler;
DEAL_II_NAMESPACE_CLOSE

// view_schema() in the current subsection of a ParameterHandler. Both functions throw Error.
namespace dealii_raycast::detail
{
/// Each view has room for @p n_layers layers, and as many clips and colour bars.
void declare_views(dealii::ParameterHandler &prm, unsigned int n_views, unsigned int n_layers);

/// What declare_views() declared, with its present values.
ParameterTree tree_of(dealii::ParameterHandler &prm);
} // namespace dealii_raycast::detail
