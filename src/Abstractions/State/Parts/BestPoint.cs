namespace Composable.Authoring;

/// <summary>
/// The best point of a run. That is usually the anchor, so it is copied only when a worse one is about to replace it.
/// </summary>
internal struct BestPoint<T>(Buffer<T> room)
    where T : unmanaged
{
    private bool _isCopied;

    /// <summary>Whether any point has had its true value taken.</summary>
    public bool IsKnown { readonly get; private set; }

    public readonly bool IsAnchor => !_isCopied;

    public double Value { readonly get; private set; }

    public double GradientNorm { readonly get; private set; }

    public readonly ReadOnlySpan<T> Point(ReadOnlySpan<T> anchor) => _isCopied ? room : anchor;

    /// <summary>Says that the anchor, or the point that is about to become it, is the best.</summary>
    public void FollowAnchor(double value, double gradientNorm)
    {
        IsKnown = true;
        _isCopied = false;
        Value = value;
        GradientNorm = gradientNorm;
    }

    /// <summary>Says that a worse point is about to replace this anchor.</summary>
    public void LeaveAnchor(ReadOnlySpan<T> anchor)
    {
        if (!_isCopied)
            anchor.CopyTo(room);
        _isCopied = true;
    }

    /// <summary>Makes any other point the best.</summary>
    public void Set(ReadOnlySpan<T> point, double value, double gradientNorm)
    {
        FollowAnchor(value, gradientNorm);
        LeaveAnchor(point);
    }
}
