namespace Composable.Authoring;

/// <summary>
/// Conjugate gradients for A·x = b from x = 0 (Hestenes and Stiefel 1952). The caller supplies the products and decides
/// when to stop. Each iteration is a <see cref="Turn"/> and then an <see cref="Advance"/>.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public ref struct ConjugateGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<T> _solution;
    private readonly Span<T> _residual;
    private readonly Span<T> _search;
    private double _remainder;

    /// <summary>Begins a solve in three vectors of equal length.</summary>
    /// <param name="residual">Holds b, and from then on b − A·x.</param>
    /// <param name="solution">Receives x.</param>
    /// <param name="search">Room for the search direction.</param>
    public ConjugateGradient(Span<T> residual, Span<T> solution, Span<T> search)
    {
        _residual = residual;
        _solution = solution;
        _search = search;
        solution.Clear();
        search.Clear();
    }

    /// <summary>The iterate x.</summary>
    public readonly ReadOnlySpan<T> Solution => _solution;

    /// <summary>b − A·x.</summary>
    public readonly ReadOnlySpan<T> Residual => _residual;

    /// <summary>The direction that the last <see cref="Turn"/> found.</summary>
    public readonly ReadOnlySpan<T> Search => _search;

    /// <summary>bᵀx, which rises towards bᵀA⁻¹b. Half of it is what x gains on the quadratic ½xᵀAx − bᵀx.</summary>
    public double Energy { readonly get; private set; }

    /// <summary>Finds the next search direction.</summary>
    /// <param name="preconditioned">
    /// M⁻¹ times <see cref="Residual"/>, for a positive definite M that is like A. Without one, the residual itself.
    /// </param>
    /// <returns>The product of those two vectors, a squared size of the residual.</returns>
    public double Turn(scoped ReadOnlySpan<T> preconditioned)
    {
        double remainder = Vectors.Dot(_residual, preconditioned);
        Vectors.AddScaled(preconditioned, _remainder > 0 ? remainder / _remainder : 0, _search, _search);
        _remainder = remainder;
        return remainder;
    }

    /// <summary>Steps to the minimum along the search direction.</summary>
    /// <param name="product">A times <see cref="Search"/>.</param>
    /// <returns>
    /// The step's length in units of that direction, or 0 if there is no positive curvature along it and nothing has
    /// changed.
    /// </returns>
    public double Advance(scoped ReadOnlySpan<T> product)
    {
        double length = _remainder / Vectors.Dot(_search, product);
        if (!(length > 0 && double.IsFinite(length)))
            return 0;

        Vectors.AddScaled(_solution, length, _search);
        Vectors.AddScaled(_residual, -length, product);
        Energy += length * _remainder;
        return length;
    }
}
