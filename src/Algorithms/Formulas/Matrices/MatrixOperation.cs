using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>
/// What generated code does to a target Y, with up to two other row-major operands P and Q and a sign s. The derivative of each
/// operation, forwards or in reverse, is made of the same operations. Vectors are in lower case, and ◺ is a matrix's lower triangle.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum MatrixOperation
{
    /// <summary>Y += s·P·Q. Y has the shape's rows and columns.</summary>
    AddProduct,

    /// <summary>Y += s·P·Qᵀ. P has the shape's rows and columns.</summary>
    AddProductByTranspose,

    /// <summary>Y += s·Pᵀ·Q. Q has the shape's rows and columns.</summary>
    AddTransposedProduct,

    /// <summary>y += s·◺P·q.</summary>
    AddLowerProduct,

    /// <summary>y += s·(◺P)ᵀ·q.</summary>
    AddLowerTransposedProduct,

    /// <summary>Y += s·◺(p·qᵀ).</summary>
    AddLowerOuterProduct,

    /// <summary>Y += s·◺(P·Qᵀ + Q·Pᵀ), for lower triangular P and Q.</summary>
    AddFactorProduct,

    /// <summary>Y += s·◺((◺P + (◺P)ᵀ)·Q), for a lower triangular Q.</summary>
    AddSymmetricProduct,

    /// <summary>y ← P⁻¹·y.</summary>
    Solve,

    /// <summary>y ← P⁻ᵀ·y.</summary>
    SolveTransposed,

    /// <summary>y ← (◺P)⁻¹·y.</summary>
    SolveLower,

    /// <summary>y ← (◺P)⁻ᵀ·y.</summary>
    SolveLowerTransposed,

    /// <summary>Y ← the lower triangular Z with ◺(Z·Pᵀ + P·Zᵀ) = ◺Y. This takes a change of P·Pᵀ to that of its factor P.</summary>
    SolveFactor,

    /// <summary>Y ← the lower triangular W with ◺((W + Wᵀ)·P) = ◺Y. This takes slopes by the factor P to those by P·Pᵀ.</summary>
    SolveFactorTransposed,

    /// <summary>Y ← its Cholesky factor.</summary>
    Cholesky,
}
