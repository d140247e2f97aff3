using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>The memory of a run's probes. Each vector is taken by itself, so that it can fill the rest of a workspace's block.</summary>
internal readonly struct ProbeRoom<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A centre, its gradient, and the three vectors of conjugate gradients.</summary>
    private const int Spares = 5;

    private readonly SpareVectors _spares;

    public ProbeRoom(ref SolverState<T> state)
    {
        Roles = state.Reserve<Role>(state.Dimension);
        Units = state.Reserve<T>(state.Dimension);
        Direction = state.Reserve<T>(state.Dimension);
        for (int index = 0; index < Spares; index++)
            _spares[index] = state.Reserve<T>(state.Dimension);
    }

    public Buffer<Role> Roles { get; }

    public Buffer<T> Units { get; }

    public Buffer<T> Direction { get; }

    public Span<T> Scratch(int index) => _spares[index];

    [InlineArray(Spares)]
    private struct SpareVectors
    {
        private Buffer<T> _first;
    }
}
