using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The left-looking factorisation on all cores. Threads take the jobs in order, and a panel takes its updates in order, waiting for each
/// source to be finished. So each entry is the same sum on any number of threads, and the earliest unfinished job never waits.
/// </summary>
internal sealed unsafe class PanelElimination(FactorStorage factor)
{
    /// <summary>The interruption is looked at after about this many flops, which take a fraction of a millisecond.</summary>
    private const double FlopsBetweenChecks = 4e6;

    /// <summary>A waiting thread yields its core once in this many spins, in case the thread that it waits for needs it.</summary>
    private const int SpinsPerYield = 256;

    /// <summary>The first rows of an update's source are asked for this many updates before its turn.</summary>
    private const int Lookahead = 2, PrefetchedRows = 4;

    private readonly bool[] _isFinished = new bool[factor.Layout.Panels.Length];
    private PanelWorker[] _workers = [];
    private int _jobsTaken;
    private volatile FactorStatus _status;
    private (PivotRule Rule, double Tolerance, Interruption Interruption) _terms;

    [MethodImpl(Compile.OutOfLine)]
    public PivotCounts Run<TSource>(TSource source, double* shift, PivotRule rule, double tolerance, Interruption interruption)
        where TSource : IPanelSource, allows ref struct
    {
        int threads = Math.Min(ThreadLimit.Current, factor.Layout.JobStarts.Length - 1);
        while (_workers.Length < threads)
            _workers = [.. _workers, new PanelWorker(factor)];

        Array.Clear(_isFinished);
        (_jobsTaken, _status, _terms) = (0, FactorStatus.Complete, (rule, tolerance, interruption));
        Parallelism.For(threads, new Turn<TSource>(this, source, shift));
        int negative = 0, dropped = 0, takenOut = 0;
        foreach (var worker in _workers.AsSpan(0, threads))
            (negative, dropped, takenOut) = (negative + worker.Negative, dropped + worker.Dropped, takenOut + worker.TakenOut);

        int positive = factor.Layout.Order.Length - negative - dropped - takenOut;
        return _status == FactorStatus.Complete
            ? new() { Status = _status, Positive = positive, Negative = negative, Dropped = dropped }
            : new() { Status = _status };
    }

    [MethodImpl(Compile.OutOfLine)]
    private void Work<TSource>(PanelWorker worker, TSource source, double* shift)
        where TSource : IPanelSource, allows ref struct
    {
        int[] jobs = factor.Layout.JobStarts;
        double flops = FlopsBetweenChecks;
        bool notesTerms = _terms is { Rule: PivotRule.Indefinite, Tolerance: > 0 };
        (worker.Negative, worker.Dropped, worker.TakenOut) = (0, 0, 0);
        fixed (Panel* panels = factor.Layout.Panels)
        fixed (Run* runs = factor.Layout.Runs)
        fixed (PanelUpdate* updates = factor.Layout.Updates)
        {
            for (int job; (job = Interlocked.Increment(ref _jobsTaken)) < jobs.Length;)
            {
                for (int index = jobs[job - 1]; index < jobs[job]; index++)
                {
                    Panel* panel = panels + index;
                    if (!GoesOn(ref flops, Supernodes.Cost(panel->Width, panel->Height)))
                        return;

                    worker.Assemble(index, ref source, shift);
                    for (PanelUpdate* update = updates + panel->FirstUpdate, end = updates + panel[1].FirstUpdate; update < end; update++)
                    {
                        if (update + (2 * Lookahead) < end)
                            Simd.Prefetch(panels + update[2 * Lookahead].Source, 1);
                        if (update + Lookahead < end)
                            Prefetch(panels + update[Lookahead].Source, runs, update[Lookahead]);
                        if (!Volatile.Read(ref _isFinished[update->Source]) && !Await(update->Source))
                            return;

                        worker.Update(panel, panels + update->Source, runs, *update, notesTerms);
                    }

                    if (worker.Finish(panel, _terms.Rule, _terms.Tolerance))
                        Volatile.Write(ref _isFinished[index], true);
                    else
                        _status = FactorStatus.Failed;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool GoesOn(ref double flops, double more)
    {
        flops += more;
        if (flops >= FlopsBetweenChecks)
        {
            flops = 0;
            if (_terms.Interruption.IsDue)
                _status = FactorStatus.Interrupted;
        }

        return _status == FactorStatus.Complete;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(Panel* source, Run* runs, PanelUpdate update)
    {
        Simd.Prefetch(runs + update.Run, 1);
        Simd.Prefetch(factor.Inverses + source->First, 1);
        double* row = factor.Values + source->Offset + update.Column;
        for (int k = Math.Min(source->Width, PrefetchedRows); k > 0; k--, row += source->Height)
            Simd.PrefetchStretch(row, source->Height - update.Column);
    }

    /// <summary>Returns false if the factorisation has ended meanwhile.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool Await(int panel)
    {
        for (int spins = 1; !Volatile.Read(ref _isFinished[panel]); spins++)
        {
            if (_status != FactorStatus.Complete)
                return false;
            if (spins % SpinsPerYield == 0)
                Thread.Yield();
            else
                Thread.SpinWait(1);
        }

        return true;
    }

    /// <summary>A thread's turn at the jobs.</summary>
    private readonly ref struct Turn<TSource>(PanelElimination owner, TSource source, double* shift) : IChunkedWork
        where TSource : IPanelSource, allows ref struct
    {
        private readonly TSource _source = source;

        public void Run(int chunk) => owner.Work(owner._workers[chunk], _source, shift);
    }
}
