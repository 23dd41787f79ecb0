// Debian's deal.II has no SIMD, which would make it three times slower than its users' own builds.
// These headers instantiate the matrix-free layer afresh, for the widest vectors of this CPU.
#include <deal.II/matrix_free/matrix_free.templates.h>

#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

// The include guard of the first of these is used again by a later one.
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>

#include <tutorial.cc>
