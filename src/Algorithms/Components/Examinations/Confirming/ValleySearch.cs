namespace Composable;

/// <summary>
/// Follows the floor of a long, straight valley, such as that of a line through timestamps. Its fall shows only so far away that
/// the least error in the direction has climbed a wall by then. So each stride that rises is brought back to the floor, and the
/// next is aimed through that point. Distances are in widths: a move of one width up a wall changes the value by about its size.
/// </summary>
internal ref struct ValleySearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The first distance, and the factor from each to the next.</summary>
    private const double Stride = 16;

    /// <summary>A correction must leave at most this share of a rise. If it does not, the floor itself bends or rises.</summary>
    private const double MostLeft = 0.25;

    /// <summary>A variable takes part in a valley if the direction moves it by this share of its unit.</summary>
    private const double LeastShare = 0.01;

    private readonly SaddleSearch<T> _walls;
    private readonly double _size, _scale, _width, _end;

    /// <summary>Of the variables that take part, the one that is the most units from 0, and that number of units.</summary>
    private readonly int _outermost;
    private readonly double _offset;

    private double _lowest;
    private bool _isRough;

    /// <summary>Aims along the direction that a search has found flat, to follow it for about so many passes at most.</summary>
    public ValleySearch(scoped ref Probe<T> probe, SaddleSearch<T> walls, double allowance)
    {
        _walls = walls;
        _size = Math.Abs(probe.State.AnchorValue);

        // A close fit is narrow beside its own value, so cancellation is judged by the first, and by 1 after a start at the solution.
        _scale = Math.Max(Math.Max(_size, Math.Abs(probe.State.StartValue)), 1);
        _width = Math.Sqrt(_size / probe.UnitRise);
        _end = probe.State.Passes + allowance;
        walls.AimAlongFlat(ref probe);
        for (int j = 0; j < probe.Units.Length; j++)
        {
            double unit = probe.Units[j].ToDouble(), offset = Math.Abs(probe.State.Anchor[j].ToDouble()) / unit;
            if (Math.Abs(probe.Direction[j].ToDouble()) > LeastShare * unit && offset > _offset)
                (_outermost, _offset) = (j, offset);
        }
    }

    /// <summary>Whether the anchor has gone so far down a valley that no later check of a point can be trusted.</summary>
    public bool HasGoneFar { readonly get; private set; }

    /// <summary>A level floor is left at this distance, where rounding has taken nearly half of the value's digits.</summary>
    private static double Farthest => 1 / (Stride * Math.Sqrt(Precision<T>.Epsilon));

    /// <summary>Variables that cancel from this many widths out leave the value less than half of its digits.</summary>
    private static double MostOffset => typeof(T) == typeof(float) ? 1e4 : 1e9;

    /// <summary>Moves the anchor down the valley if it falls, and objects if rounding would hide that.</summary>
    public Objection Run(scoped ref Probe<T> probe)
    {
        if (!(_size > probe.Faint))
            return default;

        // The variables' own rounding may be felt, even where the arithmetic on them is exact.
        double grain = Precision<T>.Epsilon * _offset;
        _isRough = !double.IsNormal(_width) || probe.UnitRise * grain * grain > probe.Negligible;
        if (double.IsNormal(_width) && FindFall(ref probe) is { } fall)
            return Descend(ref probe, fall);

        return _isRough && IsFarOut(ref probe) ? new Objection(Reason.Cancelling) : default;
    }

    /// <summary>Restores the direction's length, which a correction cuts where the direction was mostly that of a gentle wall.</summary>
    private static void Lengthen(scoped ref Probe<T> probe)
    {
        double largest = 0;
        for (int j = 0; j < probe.Units.Length; j++)
            largest = double.MaxNumber(largest, Math.Abs((probe.Direction[j] / probe.Units[j]).ToDouble()));
        if (double.IsNormal(largest))
            Vectors.Scale<T>(probe.Direction, 1 / largest, probe.Direction);
    }

    /// <summary>Strides on while the floor is level or sinks, and turns back once if it rises.</summary>
    private Trial? FindFall(scoped ref Probe<T> probe)
    {
        bool hasTurned = false, isGrowing = false;
        for (double step = Stride * _width; (isGrowing || step <= Math.Max(Farthest * _width, _offset)) && !IsSpent(ref probe);)
        {
            var trial = Settle(ref probe, step);
            if (IsFall(ref probe, trial))
                return trial;

            if (Height(ref probe, trial) <= 0)
            {
                isGrowing = trial.Rise < (2 * _lowest) - Noise(ref probe, step + _offset);
                _lowest = Math.Min(_lowest, trial.Rise);
                step *= Stride;
                Lengthen(ref probe);
            }
            else if (!hasTurned && trial.Rise < _size)
            {
                hasTurned = true;
                probe.Reverse();
            }
            else
            {
                return hasTurned && probe.Count(Role.Curved) <= 2 ? TryBottom(ref probe, trial) : null;
            }
        }

        return null;
    }

    /// <summary>
    /// Two variables have only one floor. Where that rises both ways, the parabola through a far trial places the minimum in spite
    /// of rounding.
    /// </summary>
    private Trial? TryBottom(scoped ref Probe<T> probe, Trial far)
    {
        _isRough = false;
        double bend = far.Arrived - far.Rise, share = (bend - far.Rise) / (2 * bend);
        if (!(bend * share * share > probe.Negligible && Math.Abs(share) < 1))
            return null;

        var bottom = probe.Try(share * far.Step);
        return -bottom.Rise > probe.Negligible ? bottom : null;
    }

    /// <summary>Moves the anchor along the floor for as long as that falls, since the method could not.</summary>
    private Objection Descend(scoped ref Probe<T> probe, Trial fall)
    {
        _lowest = 0;
        var result = default(Objection);
        do
        {
            fall = Descent<T>.Follow(ref probe, fall);
            if (!probe.MoveTo(fall).IsRaised)
                break;

            result = new Objection(Reason.LowerPoint);
            HasGoneFar |= fall.Step > MostOffset * Math.Sqrt(_scale / probe.UnitRise);
            fall = Settle(ref probe, fall.Step);
        }
        while (!IsSpent(ref probe) && IsFall(ref probe, fall));

        return result;
    }

    /// <summary>Tries a step, and turns the direction until it ends on the floor. High on a wall, the anchor's curvature is no guide.</summary>
    private Trial Settle(scoped ref Probe<T> probe, double step)
    {
        var trial = probe.Try(step);
        for (double most = _size; Height(ref probe, trial) is > 0 and var height && height < most && !IsSpent(ref probe); most = MostLeft * height)
        {
            _walls.Correct(ref probe, step, height, _end);
            trial = probe.Try(step);
        }

        _isRough |= !(Math.Abs(trial.Mismatch) <= Noise(ref probe, step));
        return trial;
    }

    /// <summary>Whether a variable's own effect dwarfs all that there was to gain.</summary>
    private readonly bool IsFarOut(scoped ref Probe<T> probe)
    {
        if (probe.State.IsSpent)
            return false;

        // The move is a share of the variable, whose unit may be lost in rounding, and a stride short of where it could overflow.
        probe.AimAlong(_outermost);
        var trial = probe.Try(_offset / MostOffset / Stride);
        return (trial.Arrived - trial.Promised) / 2 * Stride * Stride > _scale;
    }

    private readonly bool IsSpent(scoped ref Probe<T> probe) => probe.State.IsSpent || probe.State.Passes >= _end;

    private readonly bool IsFall(scoped ref Probe<T> probe, Trial trial) =>
        -trial.Rise > Math.Max(probe.Negligible, Noise(ref probe, trial.Step + _offset)) && Descent<T>.IsFall(ref probe, trial);

    /// <summary>How far a trial is above the lowest so far, beyond what the tolerance and rounding explain.</summary>
    private readonly double Height(scoped ref Probe<T> probe, Trial trial) =>
        trial.Rise - _lowest - probe.Negligible - Noise(ref probe, trial.Step + _offset);

    /// <summary>Along a valley large terms cancel, so the rounding error of the value grows with the distance.</summary>
    private readonly double Noise(scoped ref Probe<T> probe, double distance) =>
        probe.Faint + (Precision<T>.Noise(_size) * Math.Abs(distance) / _width);
}
