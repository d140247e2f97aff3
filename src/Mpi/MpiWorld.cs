using System.Runtime.InteropServices;
using System.Text;

namespace Composable;

/// <summary>
/// The ranks of an MPI job. Every rank runs the same program: it makes the same calls here, and runs the same solver with the same seed
/// and limits on what they return. All then hold the same result. One thread at a time may use a world.
/// </summary>
public sealed partial class MpiWorld : IDisposable
{
    private readonly Communicator _ranks = new();
    private double[] _message = [];
    private bool _isDisposed;

    private MpiWorld()
    {
    }

    /// <summary>This process's number, from 0.</summary>
    public int Rank => _ranks.Rank;

    /// <summary>The number of ranks.</summary>
    public int Size => _ranks.Size;

    /// <summary>The all-reduce calls that objectives have made so far.</summary>
    public long Reductions { get; private set; }

    /// <summary>The bytes that this rank has put into those.</summary>
    public long ReducedBytes { get; private set; }

    /// <summary>Threads for this rank that leave the other ranks on its cores their share.</summary>
    internal int FairThreads { get; private set; }

    internal StopBallot Ballot { get; } = new();

    /// <summary>Loads the system's MPI and starts it, unless the program has. Without a launcher, the world has one rank.</summary>
    /// <exception cref="NotSupportedException">
    /// No MPI is installed, it is not the launcher's, or the ranks' processors would round differently.
    /// </exception>
    public static MpiWorld Start()
    {
        var world = new MpiWorld();

        // Each rank repeats the solver's own arithmetic, and one different bit could lead it to another decision.
        string? fault = null;
        if (MpiLibrary.LaunchedRanks is { } launched && launched != world.Size)
        {
            fault = $"The launcher started {launched} ranks, but the MPI library sees {world.Size}. They belong to different MPIs. "
                + "Set COMPOSABLE_MPI_LIBRARY to the path of the launcher's library.";
        }
        else if (world.Gather(Processor.Arithmetic).Distinct().ToList() is [_, _, ..] kinds)
        {
            fault = $"The ranks run on {string.Join(" and on ", kinds)}, which round differently. "
                + "Use machines of one kind, with the same DOTNET_ settings.";
        }

        if (fault is not null)
        {
            world.Dispose();
            throw new NotSupportedException(fault);
        }

        string[] places = world.Gather(Processor.Place);
        world.FairThreads = Processor.FairThreads(Environment.ProcessorCount, places[world.Rank], places);
        return world;
    }

    /// <summary>The sum of all ranks' objectives. Each evaluation is one all-reduce.</summary>
    /// <param name="share">This rank's term, such as the loss of its rows. A penalty belongs in one rank's term only.</param>
    /// <exception cref="ArgumentException">The ranks' objectives differ in dimension.</exception>
    public IObjective<T> Sum<T>(IObjective<T> share)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(share);
        if (share is IL1Penalty<T> { HasL1Penalty: true })
        {
            throw new NotSupportedException(
                $"A sum of objectives cannot carry an L1 penalty. Make the linear problem from {nameof(Share)} or {nameof(Load)}.");
        }

        if (HasConstraints(share))
            throw new NotSupportedException("A sum of objectives cannot carry equalities or inequalities.");

        CheckSame(share.Dimension, "variables", nameof(share));
        return new SummedObjective<T>(this, share);
    }

    /// <summary>Ends every rank at once. Call it when this rank alone cannot go on, since the others would wait for it for ever.</summary>
    public void Abort(int exitCode) => _ranks.Abort(exitCode);

    /// <summary>Waits for all ranks, and shuts MPI down if <see cref="Start"/> started it.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
            _ranks.Close();

        _isDisposed = true;
    }

    /// <summary>Whether all ranks get here soon, as they do after a fault that they all see.</summary>
    internal bool Meet() => _ranks.Meet(TimeSpan.FromSeconds(5));

    /// <summary>Adds up the values of all ranks in one call, which also carries the votes to stop.</summary>
    internal void Reduce(Span<double> values)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_message.Length <= values.Length)
            _message = new double[values.Length + 1];

        var message = _message.AsSpan(0, values.Length + 1);
        values.CopyTo(message);
        message[^1] = Ballot.Vote;
        _ranks.Sum(message);
        Ballot.Count(message[^1]);
        message[..^1].CopyTo(values);
        (Reductions, ReducedBytes) = (Reductions + 1, ReducedBytes + (sizeof(double) * (long)message.Length));
    }

    internal TItem[][] Gather<TItem>(params ReadOnlySpan<TItem> own)
        where TItem : unmanaged
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        byte[][] gathered = _ranks.Gather(MemoryMarshal.AsBytes(own));
        return Array.ConvertAll(gathered, static bytes => MemoryMarshal.Cast<byte, TItem>(bytes).ToArray());
    }

    internal string[] Gather(string own) => Array.ConvertAll(Gather<byte>(Encoding.UTF8.GetBytes(own)), Encoding.UTF8.GetString);

    private void CheckSame(int count, string things, string name)
    {
        if (Gather<int>(count).Select(static one => one[0]).Distinct().ToList() is [_, _, ..] counts)
            throw new ArgumentException($"All ranks need the same number of {things}, but they have {string.Join(", ", counts)}.", name);
    }
}
