libinternal_la_SOURCES += \
	%D%/advection_step.c %D%/advection_step.h %D%/dyadic.c %D%/dyadic.h \
	%D%/dyadic_bits.h %D%/hierarchy_tree.c %D%/hierarchy_tree.h %D%/transform.h \
	%D%/axis.h %D%/basis.h %D%/box.c %D%/box.h %D%/finite.h \
	%D%/hierarchy.c %D%/hierarchy.h %D%/isa.c %D%/isa.h %D%/lifting.c %D%/lifting.h %D%/range.h \
	%D%/peak.c %D%/peak.h %D%/lifting_steps.c %D%/lifting_steps.h \
	%D%/slab_peaks.c %D%/slab_peaks.h \
	%D%/slab.c %D%/slab.h %D%/weighted_sum.c %D%/weighted_sum.h

# Compiled once for each instruction set, whose flags reach no other object.
simd_sources = \
	%D%/peak_simd.c %D%/lifting_panel_simd.c %D%/lifting_rows_simd.c \
	%D%/dyadic_lifting.h %D%/dyadic_simd.c \
	%D%/lax_wendroff.h %D%/lax_wendroff_3d.h \
	%D%/lax_wendroff_3d_simd.c %D%/lax_wendroff_fold.h %D%/lax_wendroff_fold_simd.c \
	%D%/lax_wendroff_nd_simd.c %D%/lax_wendroff_patch.h %D%/lax_wendroff_patch_simd.c \
	%D%/lax_wendroff_simd.c %D%/lax_wendroff_strip.h %D%/lifting_linear_simd.c %D%/packing.h \
	%D%/packing_simd.c %D%/prefetch.h %D%/simd.h %D%/team.h %D%/transpose.h %D%/upwind_simd.c \
	%D%/weighted_sum_simd.c

noinst_LTLIBRARIES += libportable.la
libinternal_la_LIBADD += libportable.la
libportable_la_SOURCES = $(simd_sources)
libportable_la_CFLAGS = $(AM_CFLAGS) -DSIMD_ISA=portable -DSIMD_LANES=2

if X86_KERNELS
noinst_LTLIBRARIES += libavx2.la libavx512.la
libinternal_la_LIBADD += libavx2.la libavx512.la
libavx2_la_SOURCES = $(simd_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) -DSIMD_ISA=avx2 -DSIMD_LANES=4 -mavx2 -mfma
libavx512_la_SOURCES = $(simd_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) -DSIMD_ISA=avx512 -DSIMD_LANES=8 -mavx512f -mfma
endif
