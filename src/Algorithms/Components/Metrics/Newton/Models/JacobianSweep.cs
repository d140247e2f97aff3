using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// Finds the triangle R of the Jacobian's QR factorisation from a tile of rows at a time, so the Jacobian is never held whole.
/// Chunks of rows have triangles of their own, which are merged in order (Demmel, Grigori, Hoemmen and Langou 2012).
/// </summary>
internal readonly ref struct JacobianSweep<T> : IChunkedSum
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>With a few variables, a tile of this many rows stays in the nearest cache.</summary>
    private const int TileRows = 256;

    /// <summary>A chunk has at least this many tiles, which repays its thread and the merging of its triangle.</summary>
    private const int LeastTiles = 4;

    private const int MostChunks = 32;

    /// <summary>The numbers that all chunks together may hold, unless one alone needs more: 32 MB.</summary>
    private const long MostRoom = 1 << 22;

    private readonly IResiduals<T> _objective;
    private readonly ReadOnlySpan<T> _point;
    private readonly Span<double> _room;
    private readonly int _rows;
    private readonly int _group;
    private readonly int _chunks;
    private readonly bool _dropsInfinities;

    private JacobianSweep(IResiduals<T> objective, ReadOnlySpan<T> point, Span<double> room, bool dropsInfinities)
    {
        _objective = objective;
        _point = point;
        _room = room;
        _rows = objective.ResidualCount;
        _group = objective.ResidualGroupSize;
        _chunks = Chunks(objective);
        _dropsInfinities = dropsInfinities;
    }

    /// <summary>The numbers that <see cref="Factor"/> needs as room.</summary>
    /// <exception cref="ArgumentException">There are no residuals.</exception>
    public static long Room(IResiduals<T> objective)
    {
        if (objective.ResidualCount < 1)
            throw new ArgumentException($"A fit needs at least one residual, but there are {objective.ResidualCount}.", nameof(objective));
        if (objective.ResidualGroupSize < 1)
            throw new ArgumentException($"A group needs at least one residual, but it has {objective.ResidualGroupSize}.", nameof(objective));

        return Chunks(objective) * ChunkRoom(objective.ResidualCount, objective.ResidualGroupSize, objective.Dimension);
    }

    /// <summary>Writes R, a row after another, and returns the sum of the squared residuals.</summary>
    /// <param name="objective">The residuals.</param>
    /// <param name="point">Where the Jacobian is taken.</param>
    /// <param name="room">As many numbers as <see cref="Room"/> asks for.</param>
    /// <param name="factor">Receives R.</param>
    /// <param name="dropsInfinities">Whether a derivative that is not finite counts as 0.</param>
    public static double Factor(
        IResiduals<T> objective, ReadOnlySpan<T> point, Span<double> room, Span<double> factor, bool dropsInfinities = false)
    {
        var sweep = new JacobianSweep<T>(objective, point, room, dropsInfinities);
        double squares = sweep._chunks == 1 ? sweep.Run(0) : Parallelism.Sum(sweep._chunks, sweep);
        sweep.Part(0)[..factor.Length].CopyTo(factor);
        for (int chunk = 1; chunk < sweep._chunks; chunk++)
            Householder.AbsorbTriangle(factor, point.Length, sweep.Part(chunk), sweep.Part(0));

        return squares;
    }

    public double Run(int chunk)
    {
        int size = _point.Length;
        var part = Part(chunk);
        Span<double> factor = part[..(size * size)], tile = part[(size * size)..];
        factor.Clear();
        double squares = 0;
        int end = Boundary(chunk + 1);
        for (int first = Boundary(chunk); first < end;)
        {
            int rows = Math.Min(Tile(_group), end - first);
            Span<double> jacobian = tile[..(rows * size)], residuals = tile.Slice(rows * size, rows);
            _objective.Linearize(_point, first, residuals, jacobian);
            if (_dropsInfinities && !TensorPrimitives.IsFiniteAll<double>(jacobian))
                DropInfinities(jacobian);

            squares += Vectors.Dot<double>(residuals, residuals);
            Householder.Absorb(factor, size, jacobian, rows);
            first += rows;
        }

        return squares;
    }

    /// <summary>A tile is whole groups, since a part of one costs as much as all of it.</summary>
    private static int Tile(int group) => group == 1 ? TileRows : Math.Max(TileRows / group, 1) * group;

    private static long ChunkRoom(int rows, int group, long size) => (size * size) + (Math.Min(rows, Tile(group)) * (size + 1));

    /// <summary>A power of two that depends on the shape alone, so the bits do not depend on the threads.</summary>
    private static int Chunks(IResiduals<T> objective)
    {
        int rows = objective.ResidualCount, group = objective.ResidualGroupSize, size = objective.Dimension;
        long affordable = Math.Min(rows / Math.Max(group, LeastTiles * Math.Max(TileRows, size)), MostRoom / ChunkRoom(rows, group, size));
        return affordable > 1 && objective.IsThreadSafe ? 1 << BitOperations.Log2((uint)Math.Min(affordable, MostChunks)) : 1;
    }

    private static void DropInfinities(Span<double> values)
    {
        foreach (ref double value in values)
            value = double.IsFinite(value) ? value : 0;
    }

    private int Boundary(int chunk) => chunk == 0 ? 0 : chunk == _chunks ? _rows : Parallelism.Boundary(_rows / _group, chunk, _chunks) * _group;

    private Span<double> Part(int chunk)
    {
        int length = (int)ChunkRoom(_rows, _group, _point.Length);
        return _room.Slice(chunk * length, length);
    }
}
