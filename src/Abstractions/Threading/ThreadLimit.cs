namespace Composable;

/// <summary>
/// Caps the threads of all parallel work that this thread starts, until disposed. It lets one option reach the
/// objective too.
/// </summary>
internal readonly struct ThreadLimit : IDisposable
{
    [ThreadStatic]
    private static int _limit;

    private readonly int _outer;
    private readonly bool _isSet;

    public ThreadLimit(int? threads)
    {
        if (threads is not { } limit)
            return;
        _outer = _limit;
        _limit = limit;
        _isSet = true;
    }

    public static int Current => _limit > 0 ? _limit : Environment.ProcessorCount;

    public void Dispose()
    {
        if (_isSet)
            _limit = _outer;
    }
}
