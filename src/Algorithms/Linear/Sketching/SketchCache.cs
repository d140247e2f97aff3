namespace Composable;

/// <summary>
/// The latest sketch of a loss's Hessian, without the penalty. A fit that starts near the last
/// one's optimum can start from it.
/// </summary>
internal sealed class SketchCache
{
    private double[] _hessian = [];

    /// <summary>Whether the next request may have the kept sketch. It gets it once; any later one is answered afresh.</summary>
    public bool IsOnOffer { get; set; }

    public bool TryLend(Span<double> hessian)
    {
        bool lends = IsOnOffer && _hessian.Length == hessian.Length;
        if (lends)
            _hessian.CopyTo(hessian);

        IsOnOffer = false;
        return lends;
    }

    public void Keep(ReadOnlySpan<double> hessian)
    {
        if (_hessian.Length != hessian.Length)
            _hessian = new double[hessian.Length];

        hessian.CopyTo(_hessian);
    }
}
