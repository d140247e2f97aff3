namespace Composable;

/// <summary>Evaluates moves from the anchor along a direction, within the bounds, and holds the sizes that results are judged by.</summary>
internal ref struct Probe<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Two values and two slopes enter a comparison, each with its own rounding.</summary>
    private const double Roundings = 4;

    private readonly ref SolverState<T> _state;
    private readonly ref readonly ProbeRoom<T> _room;
    private readonly bool _isShared;
    private RandomSource _random;

    public Probe(ref SolverState<T> state, IObjective<T> objective, ref readonly ProbeRoom<T> room, double floor)
    {
        _state = ref state;
        _room = ref room;
        _isShared = objective is ISharedObjective { Ballot: not null };

        // A stream of its own leaves the method's draws as they would be without probes.
        _random = new RandomSource(~state.Options.Seed + state.Epochs);
        Objective = objective;
        Roles = room.Roles;
        Units = room.Units;
        Direction = room.Direction;
        Tolerances = new Tolerances<T>(state.Options.Tolerance);
        double size = Math.Abs(state.AnchorValue);
        Noise = Math.Max(Roundings * Precision<T>.Noise(size), state.ValueNoise);
        Faint = Math.Max(Math.Max(Noise, floor), Tolerances.Gradient * Math.Sqrt(Tolerances.Gradient) * size);
        Negligible = Math.Max(Faint, Tolerances.Gradient * size);
    }

    /// <summary>A variable's first unit as a share of its size: about ∛ε, where a parabola holds and shows above rounding.</summary>
    public static double Near => typeof(T) == typeof(float) ? 1.0 / (1 << 8) : 1.0 / (1 << 17);

    /// <summary>The step of a far move, which in logarithms is halfway from a unit to the variable's size.</summary>
    public static double Far => typeof(T) == typeof(float) ? 16 : 256;

    /// <summary>The least step whose move spans enough roundings of a variable for its values to mean anything.</summary>
    public static double Shortest => 16 * Precision<T>.Epsilon / Near;

    public readonly ref SolverState<T> State => ref _state;

    public IObjective<T> Objective { get; }

    public Tolerances<T> Tolerances { get; }

    public Span<Role> Roles { get; }

    /// <summary>For each variable, the length of a near move.</summary>
    public Span<T> Units { get; }

    /// <summary>The move of a step of 1.</summary>
    public Span<T> Direction { get; }

    /// <summary>A change of value that may be rounding error.</summary>
    public double Noise { get; }

    /// <summary>A fall that is too small to follow, even where the slopes bear it out.</summary>
    public double Faint { get; }

    /// <summary>A fall that the tolerance lets pass.</summary>
    public double Negligible { get; }

    /// <summary>About how much the value rises when one variable moves by its unit.</summary>
    public double UnitRise { readonly get; set; }

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref RandomSource Random => ref _random;

    /// <summary>Whether an exception is how a method says that it is not defined at a point.</summary>
    public static bool IsOutOfDomain(Exception exception) =>
        exception is ArgumentException or ArithmeticException or IndexOutOfRangeException or InvalidOperationException or KeyNotFoundException;

    /// <summary>A number between ½ and 1 in size, with a sign that is allowed, or 0 if none is.</summary>
    public static double RandomFactor(ref RandomSource random, bool canFall, bool canRise)
    {
        double draw = random.NextDouble();
        double factor = draw < 0.5 ? draw - 1 : draw;
        return canFall && canRise ? factor : canRise ? Math.Abs(factor) : canFall ? -Math.Abs(factor) : 0;
    }

    /// <summary>One of the spare vectors.</summary>
    public readonly Span<T> Scratch(int index) => _room.Scratch(index);

    public readonly int Count(Role group)
    {
        int count = 0;
        foreach (var role in Roles)
            count += (role & group) != 0 ? 1 : 0;

        return count;
    }

    /// <summary>Draws a direction that moves each variable of a group by about its unit, away from any wall that is near.</summary>
    public void Aim(Role group)
    {
        Span<T> direction = Direction, units = Units;
        bool hasWalls = _state.Constraints.IsActive;
        for (int j = 0; j < direction.Length; j++)
        {
            bool canFall = (Roles[j] & group) != 0, canRise = canFall;
            if (hasWalls && canFall)
            {
                T at = _state.Anchor[j], room = units[j] + units[j];
                var (low, high) = _state.Constraints.Walls(j, at);
                (canFall, canRise) = (at - low >= room, high - at >= room);
            }

            direction[j] = RandomFactor(ref _random, canFall, canRise).To<T>() * units[j];
        }
    }

    /// <summary>Aims along one variable, by its unit.</summary>
    public readonly void AimAlong(int variable)
    {
        Direction.Clear();
        Direction[variable] = Units[variable];
    }

    public readonly void Reverse() => Vectors.Scale<T>(Direction, -1, Direction);

    /// <summary>Evaluates a step along the direction, and leaves the state's point there.</summary>
    public readonly Trial Try(double step)
    {
        Ray<T>.Place(ref _state, Direction, step);
        if (_state.Point.SequenceEqual(_state.Anchor))
        {
            _state.ReturnToAnchor();
            return new Trial(step, 0, 0, 0);
        }

        if (!TryEvaluate(default))
            return new Trial(step, double.NaN, 0, 0);

        ReadOnlySpan<T> point = _state.Point, anchor = _state.Anchor, before = _state.AnchorGradient, after = _state.Gradient;
        double promised = _state.Constraints.Penalty(point) - _state.Constraints.Penalty(anchor), arrived = promised;
        for (int j = 0; j < point.Length; j++)
        {
            double move = (point[j] - anchor[j]).ToDouble();
            promised += move * before[j].ToDouble();
            arrived += move * after[j].ToDouble();
        }

        double rise = _state.Value - _state.AnchorValue;
        return double.IsFinite(rise + promised + arrived) ? new Trial(step, rise, promised, arrived) : new Trial(step, double.NaN, 0, 0);
    }

    /// <summary>
    /// Evaluates the state's point, or only its gradient on a batch. A probe goes where the method itself has not been, so it
    /// must not end a run with an exception. But one that a single process of several sees has already put them out of step.
    /// </summary>
    public readonly bool TryEvaluate(scoped Batch<T> batch)
    {
        var objective = Objective;
        try
        {
            if (batch.IsWhole)
            {
                _state.Evaluate(ref objective);
                return true;
            }

            var sum = (IFiniteSum<T>)objective;
            _state.CountPasses((double)batch.Rows.Length / sum.Rows);
            sum.Evaluate(_state.Point, batch, _state.Gradient);
            return true;
        }
        catch (Exception exception) when (!_isShared && IsOutOfDomain(exception))
        {
            _state.CountPasses(1);
            return false;
        }
    }

    /// <summary>Makes a step along the direction the anchor.</summary>
    public readonly Objection MoveTo(Trial trial) =>
        Try(trial.Step).IsFinite && _state.TryMoveAnchor() ? new Objection(Reason.LowerPoint) : default;
}
