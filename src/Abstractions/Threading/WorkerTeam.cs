using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Composable;

/// <summary>
/// The process's helper threads. A sweep can take under 100 µs, too little for the thread pool, so after a job they
/// watch for the next for a moment before they sleep. The caller works too, and never waits for a helper to wake.
/// </summary>
internal static unsafe class WorkerTeam
{
    /// <summary>A waiting thread yields its core once in this many spins, since yielding is a call to the system.</summary>
    private const int SpinsPerYield = 256;

    /// <summary>How long a helper watches for the next job: 400 µs, which spans the serial work between two sweeps.</summary>
    private static readonly long WatchTicks = Stopwatch.Frequency / 2500;

    private static readonly List<ManualResetEventSlim> Alarms = [];

    private static int _isBusy;
    private static int _helpersWanted;

    // Once the system refuses a thread, jobs make do with those that there are. Their results are the same.
    private static bool _isFull;

    private static void* _work;
    private static delegate*<void*, int, void> _run;
    private static ExecutionContext? _context;
    private static int _unfinished;
    private static ExceptionDispatchInfo? _failure;

    // The unclaimed chunks are [low half, high half). The caller claims from the front and helpers from the back,
    // so from one sweep to the next a core tends to get the rows that are in its cache.
    private static long _unclaimed;

    /// <summary>
    /// False while another job runs, on this thread or any other, or if the caller's context may not flow to the helpers. The caller
    /// then works alone.
    /// </summary>
    public static bool TryEnter() => !ExecutionContext.IsFlowSuppressed() && Interlocked.Exchange(ref _isBusy, 1) == 0;

    public static void RunAndLeave(int chunks, int threads, void* work, delegate*<void*, int, void> run)
    {
        try
        {
            int wanted = Math.Min(chunks, threads) - 1;
            while (Alarms.Count < wanted && !_isFull)
                _isFull = !TryHire();

            _helpersWanted = Math.Min(wanted, Alarms.Count);
            _work = work;
            _run = run;
            _context = ExecutionContext.Capture();
            _failure = null;
            _unfinished = chunks;
            Interlocked.Exchange(ref _unclaimed, (long)chunks << 32);
            for (int helper = 0; helper < _helpersWanted; helper++)
            {
                if (!Alarms[helper].IsSet)
                    Alarms[helper].Set();
            }

            while (TryRunChunk(fromFront: true))
            {
            }

            for (int spins = 1; Volatile.Read(ref _unfinished) > 0; spins++)
                Pause(spins);

            _failure?.Throw();
        }
        finally
        {
            _context = null;
            Volatile.Write(ref _isBusy, 0);
        }
    }

    private static bool TryHire()
    {
        var alarm = new ManualResetEventSlim(initialState: true, spinCount: 0);
        int number = Alarms.Count;
        Alarms.EnsureCapacity(number + 1);
        if (!Threads.TryStart("Composable worker", () => Serve(number, alarm)))
            return false;

        Alarms.Add(alarm);
        return true;
    }

    private static void Serve(int number, ManualResetEventSlim alarm)
    {
        var own = ExecutionContext.Capture()!;
        while (true)
        {
            long deadline = Stopwatch.GetTimestamp() + WatchTicks;
            for (int spins = 1; Stopwatch.GetTimestamp() < deadline; spins++)
            {
                if (HasWorkFor(number) && TryRunChunk(fromFront: false))
                    deadline = Stopwatch.GetTimestamp() + WatchTicks;
                else
                    Pause(spins);
            }

            // A sleeping helper must not keep the last caller's values alive.
            ExecutionContext.Restore(own);
            alarm.Reset();
            if (HasWorkFor(number))
                alarm.Set();

            alarm.Wait();
        }
    }

    private static bool HasWorkFor(int number)
    {
        long range = Volatile.Read(ref _unclaimed);
        return Front(range) < Back(range) && number < _helpersWanted;
    }

    private static int Front(long range) => (int)range;

    private static int Back(long range) => (int)(range >> 32);

    /// <summary>Yields now and then, in case the thread being waited for needs this core.</summary>
    private static void Pause(int spins)
    {
        if (spins % SpinsPerYield == 0)
            Thread.Yield();
        else
            Thread.SpinWait(2);
    }

    private static bool TryRunChunk(bool fromFront)
    {
        long range;
        do
        {
            range = Volatile.Read(ref _unclaimed);
            if (Front(range) >= Back(range))
                return false;
        }
        while (Interlocked.CompareExchange(ref _unclaimed, fromFront ? range + 1 : range - (1L << 32), range) != range);

        // The job cannot end while this chunk is unfinished, so its fields are safe to read.
        try
        {
            // Rows must see the caller's culture and its other async-local values.
            if (!fromFront)
                ExecutionContext.Restore(_context!);

            _run(_work, fromFront ? Front(range) : Back(range) - 1);
        }
        catch (Exception exception)
        {
            _failure = ExceptionDispatchInfo.Capture(exception);
        }

        Interlocked.Decrement(ref _unfinished);
        return true;
    }
}
