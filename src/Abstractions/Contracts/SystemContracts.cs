namespace Composable.Authoring;

/// <summary>A projection onto a sketched system, whose correction can be added to more than one iterate.</summary>
/// <typeparam name="T">The number type.</typeparam>
[Contract("a projection")]
public interface IProjection<T> : ISketchUser
{
    /// <summary>A squared size of the latest correction, whose mean falls as the error does.</summary>
    double Misfit { get; }

    /// <summary>Adds <paramref name="factor"/> times the latest correction to <paramref name="target"/>.</summary>
    void AddCorrection(Span<T> target, double factor);
}
