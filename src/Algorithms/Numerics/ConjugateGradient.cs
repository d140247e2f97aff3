namespace Composable.Kernels;

/// <summary>
/// Preconditioned conjugate gradients for A·x = b (Hestenes and Stiefel 1952), from x = 0. The caller supplies the products and decides
/// when to stop: write M⁻¹·residual to <see cref="Product"/>, call <see cref="Turn"/>, write A·search there, and call <see cref="Advance"/>.
/// </summary>
internal ref struct ConjugateGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private double _remainder;

    /// <param name="solution">Receives x.</param>
    /// <param name="residual">Holds b, and from then on b − A·x.</param>
    /// <param name="search">Room for the search direction.</param>
    /// <param name="product">Room for the caller's products.</param>
    public ConjugateGradient(Span<T> solution, Span<T> residual, Span<T> search, Span<T> product)
    {
        Solution = solution;
        Residual = residual;
        Search = search;
        Product = product;
        solution.Clear();
        search.Clear();
    }

    public Span<T> Solution { get; }

    public Span<T> Residual { get; }

    public Span<T> Search { get; }

    public Span<T> Product { get; }

    /// <summary>bᵀx, which rises towards bᵀA⁻¹b.</summary>
    public double Energy { readonly get; private set; }

    /// <summary>Finds the next search direction, and returns the residual's product with M⁻¹ times it.</summary>
    public double Turn()
    {
        double remainder = Vectors.Dot<T>(Residual, Product);
        Vectors.AddScaled<T>(Product, _remainder > 0 ? remainder / _remainder : 0, Search, Search);
        _remainder = remainder;
        return remainder;
    }

    /// <summary>Steps along the search direction and returns the step's length, or 0 if there is no positive curvature along it.</summary>
    public double Advance()
    {
        double length = _remainder / Vectors.Dot<T>(Search, Product);
        if (!(length > 0 && double.IsFinite(length)))
            return 0;
        Vectors.AddScaled<T>(Solution, length, Search);
        Vectors.AddScaled<T>(Residual, -length, Product);
        Energy += length * _remainder;
        return length;
    }
}
