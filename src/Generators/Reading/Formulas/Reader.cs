using System.Globalization;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The one reading of a method into statements: its state, and the readers of each kind of syntax.</summary>
internal sealed class Reader
{
    private int _buffers;

    /// <param name="project">The compilation.</param>
    /// <param name="analysis">What was found in the method.</param>
    /// <param name="code">The routine so far, if the method goes on where another ended.</param>
    public Reader(Project project, Analysis analysis, Builder? code = null)
    {
        Project = project;
        Analysis = analysis;
        Code = code ?? new Builder(analysis.Main.Callee.Body!.Syntax);
        Model = new PlainSlot(this, project.Host, static _ => "this") { IsStored = true, Name = "model" };
        Frame = new Frame(analysis.Main, null) { Self = Model };
    }

    public Project Project { get; }

    public Analysis Analysis { get; }

    public Builder Code { get; }

    public Graph Graph => Code.Graph;

    public Frame Frame { get; set; }

    public Scope Scope => Frame.Scope;

    /// <summary>The struct whose method is read.</summary>
    public Slot Model { get; }

    /// <summary>Whether <c>float</c> means rounding. In a formula of floats it stands for the solver's own type.</summary>
    public bool RoundsFloats { get; init; }

    /// <summary>Whether the code may write to the model's own data, so that no read of that can be moved or shared.</summary>
    public bool ChangesModel => Analysis.Write is not null;

    /// <summary>What an initializer, a property pattern or a <c>?.</c> is applied to, innermost on top.</summary>
    public Stack<Slot> Subjects { get; } = [];

    /// <summary>The cells of the locals that lambdas or local functions use.</summary>
    public HashSet<Cell> Captured { get; } = [];

    public Layouts Layouts => field ??= new(this);

    public Subroutines Subroutines => field ??= new(this);

    public SpanReader Spans => field ??= new(this);

    public StatementReader Statements => new(this);

    public ExpressionReader Expressions => new(this);

    public AssignmentReader Targets => new(this);

    public MemberReader Members => new(this);

    public Operators Operators => new(this);

    public ConversionReader Casts => new(this);

    public PatternReader Patterns => new(this);

    public CallReader Calls => new(this);

    public ObjectReader Objects => new(this);

    public DelegateReader Delegates => new(this);

    public ListReader Lists => new(this);

    public SequenceReader Sequences => new(this);

    public PlainReader Plain => new(this);

    public ITypeSymbol? TypeOf(IOperation operation) => Scope.TypeOf(operation);

    public ITypeSymbol Resolve(ITypeSymbol type) => Scope.Types.Of(type);

    /// <inheritdoc cref="Formulas.Scope.Touches"/>
    public bool Touches(IOperation operation) => Scope.Touches(operation);

    /// <summary>The region of an expression's objects, if they are open.</summary>
    public Region? OpenRegion(IOperation operation) => Scope.ShapeOf(operation).Region is { IsOpen: true } region ? region : null;

    /// <summary>Reads an operation, to which the statements that are added meanwhile are traced.</summary>
    public TResult At<TResult>(IOperation operation, Func<TResult> read)
    {
        Project.Cancellation.ThrowIfCancellationRequested();
        var outer = Code.Syntax;
        Code.Syntax = StandIns.Holds(operation.Syntax.SyntaxTree) ? outer : operation.Syntax;
        var result = read();
        Code.Syntax = outer;
        return result;
    }

    public TResult About<TResult>(Slot subject, Func<TResult> read)
    {
        Subjects.Push(subject);
        var result = read();
        Subjects.Pop();
        return result;
    }

    public NotDifferentiableException Refuse(string reason) => new(Code.Syntax, reason);

    /// <summary>The slot of a local or a parameter. One that a pattern or an argument declares is made at its first use.</summary>
    public Slot SlotOf(ISymbol local) => Frame.Find(local) ?? Declare(local);

    public Slot Declare(ISymbol local) => Frame.Bind(local, NewSlot(Scope.VariableOf(local), local.Name));

    public void Declare(ISymbol local, Value first) => Frame.Bind(local, NewSlot(Scope.VariableOf(local), local.Name, first));

    /// <summary>A variable with a first value. One that keeps it needs no cell.</summary>
    public Slot NewSlot(Variable variable, string name, Value first)
    {
        if (!variable.IsAssigned && !variable.IsBoxed)
            return new FixedSlot(first is Scalar scalar ? scalar.Term.Called(name) : first);

        var slot = NewSlot(variable, name);
        slot.Set(first);
        return slot;
    }

    public Slot NewSlot(Variable variable, string name)
    {
        if (variable.IsBoxed)
            return Plain.Box(variable.Type!, name);

        var slot = NewSlot(variable.Shape, variable.Type!, name);
        if (variable.IsCaptured)
            Captured.UnionWith(slot.Cells);

        return slot;
    }

    public StoredSlot NewSlot(Shape shape, ITypeSymbol type, string name) => NewSlot(Layouts.Of(shape, type, Code.Depth), name);

    public StoredSlot NewSlot(Layout layout, string name) => new(this, layout, [.. layout.Words.Select(word => Code.Variable(name, word))]);

    /// <summary>A slot for the value of an expression that has several ways to it.</summary>
    public StoredSlot ResultOf(IOperation operation) => NewSlot(Scope.ShapeOf(operation), TypeOf(operation)!, "choice");

    /// <summary>A value as a term of a kind. An <c>int</c> that <c>Sign</c> gave is held as a real until an integer is needed.</summary>
    public Term As(Kind kind, Value value) => (kind, value) switch
    {
        _ when value.IsAbsent => Graph.Undefined(kind),
        (_, Scalar { Term: var term }) when term.Kind == kind => term,
        (Kind.Real, Scalar { Term: { Kind: Kind.Integer } term }) => term.ToReal(),
        (Kind.Integer, Scalar { Term: { Kind: Kind.Real } term }) => Code.Compute($"(int){Template.Input(0)}", kind, term),
        _ => throw Refuse("this changes the type of a value. Convert it with a cast"),
    };

    public Term Rounded(ITypeSymbol? type, Term value) => RoundsFloats && type.IsFloat() ? Folding.RoundedToFloat(value) : value;

    public string Label(ITypeSymbol type) => Nameable(type).Label();

    public string Name(ITypeSymbol type) => Nameable(type).FullName();

    /// <summary>The conjunction, whose second part is evaluated only if the first holds.</summary>
    public Term AndThen(Term first, Func<Term> second)
    {
        if (first == Graph.Always)
            return second();

        var both = Code.Variable("holds", first);
        Code.If(first, () => Code.Add(new Store(both, second())));
        return Code.Load(both);
    }

    /// <summary>A number for a buffer that stands in for a <c>stackalloc</c> in plain code.</summary>
    public string NextBuffer() => (_buffers++).ToString(CultureInfo.InvariantCulture);

    public Value Read(IOperation operation) => Expressions.Read(operation);

    public Term Flag(IOperation operation) => As(Kind.Flag, Read(operation));

    public Term Integer(IOperation operation) => As(Kind.Integer, Read(operation));

    public Term Real(IOperation operation) => As(Kind.Real, Read(operation));

    private ITypeSymbol Nameable(ITypeSymbol type)
    {
        if (Project.CanName(type))
            return type;

        string name = type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        throw Refuse($"generated code cannot name the type '{name}'. Use one that the model can see");
    }
}
