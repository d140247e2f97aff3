using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>One attempt to read a method into statements: its state, and the readers of each kind of syntax.</summary>
internal sealed class Reader(Project project, SpanChoices choices, SyntaxNode method)
{
    private int _buffers;

    public Project Project => project;

    public SpanChoices Choices => choices;

    public Builder Code { get; } = new(method);

    public Graph Graph => Code.Graph;

    public Frame Frame { get; set; } = null!;

    /// <summary>Whether <c>float</c> means rounding. In a formula of floats it stands for the solver's own type.</summary>
    public bool RoundsFloats { get; init; }

    /// <summary>Whether the code writes to the model's own data, so that no read of that can be moved or shared.</summary>
    public bool ChangesModel { get; init; }

    public StatementReader Statements => new(this);

    public ExpressionReader Expressions => new(this);

    public Operators Operators => new(this);

    public PatternReader Patterns => new(this);

    public CallReader Calls => new(this);

    public ObjectReader Objects => new(this);

    public DelegateReader Delegates => new(this);

    public JaggedReader Jagged => new(this);

    public ListReader Lists => new(this);

    public PlainReader Plain => new(this);

    public SpanReader Spans => field ??= new(this);

    /// <summary>Reads with the rules that there are for an operation, and as plain C# where there are none.</summary>
    public Value Read(IOperation operation, Func<Value?> structured, Func<NotDifferentiableException, Value> plain)
    {
        project.Cancellation.ThrowIfCancellationRequested();
        var (outer, frame, count, scopes) = (Code.Syntax, Frame, Code.Current.Count, Frame.Scopes.Count);
        Code.Syntax = operation.Syntax;
        try
        {
            NotDifferentiableException refusal;
            try
            {
                if (structured() is { } value)
                    return value;

                refusal = choices.WhyPlain(operation.Syntax) ?? Refusals.Of(operation);
            }
            catch (NotDifferentiableException inner)
            {
                refusal = inner;
            }

            Frame = frame;
            Frame.Scopes.RemoveRange(scopes, Frame.Scopes.Count - scopes);
            Code.Current.RemoveRange(count, Code.Current.Count - count);
            return plain(refusal);
        }
        finally
        {
            Code.Syntax = outer;
        }
    }

    /// <summary>The slot of a local or a parameter. One that a pattern or an argument declares is made at its first use.</summary>
    public Slot SlotOf(ISymbol local) => Frame.Find(local) ?? Declare(local);

    public Slot Declare(ISymbol local) =>
        Frame.Bind(local, Slot.Create(this, Frame.TypeOf(local), local.Name, local.DeclaringSyntaxReferences[0].GetSyntax(project.Cancellation)));

    public void Declare(ISymbol local, Value first)
    {
        if (Frame.IsFixed(local))
            Frame.Bind(local, new FixedSlot(first is Scalar scalar ? scalar.Term.Called(local.Name) : first));
        else
            Declare(local).Set(first);
    }

    /// <summary>A value as a term of a kind. An <c>int</c> that <c>Sign</c> gave is held as a real until an integer is needed.</summary>
    public Term As(Kind kind, Value value) => (kind, value) switch
    {
        _ when value.IsAbsent => Graph.Undefined(kind),
        (_, Scalar { Term: var term }) when term.Kind == kind => term,
        (Kind.Real, Scalar { Term: { Kind: Kind.Integer } term }) => term.ToReal(),
        (Kind.Integer, Scalar { Term: { Kind: Kind.Real } term }) => Code.Compute($"(int){Template.Input(0)}", kind, term),
        _ => throw new NotDifferentiableException(Code.Syntax.GetLocation(), "this changes the type of a value. Convert it with a cast"),
    };

    public Term Rounded(ITypeSymbol? type, Term value) => RoundsFloats && type.IsFloat() ? Folding.RoundedToFloat(value) : value;

    public string Label(ITypeSymbol type) => Nameable(type).Label();

    public ITypeSymbol Nameable(ITypeSymbol type) => project.CanName(type)
        ? type
        : throw new NotDifferentiableException(
            Code.Syntax.GetLocation(), "generated code cannot name the type of this value. Use a tuple, or a type that the model can see");

    public NotDifferentiableException ForeignWrite() => Refusals.ForeignWrite(Code.Syntax);

    /// <summary>The value of one of two expressions, of which only the chosen one is evaluated.</summary>
    public Value Choose(Term condition, ITypeSymbol type, Func<Value> whenTrue, Func<Value> whenFalse)
    {
        var result = Slot.Create(this, type, "choice", Code.Syntax);
        Code.If(condition, () => result.Set(whenTrue()), () => result.Set(whenFalse()));
        return result.Get();
    }

    /// <summary>The conjunction, whose second part is evaluated only if the first holds.</summary>
    public Term AndThen(Term first, Func<Term> second)
    {
        var both = Code.Variable("holds", first);
        Code.If(first, () => Code.Add(new Store(both, second())));
        return Code.Load(both);
    }

    /// <summary>A number for a buffer that stands in for a <c>stackalloc</c> in plain code.</summary>
    public string NextBuffer() => (_buffers++).ToString(System.Globalization.CultureInfo.InvariantCulture);

    public Term Flag(IOperation operation) => As(Kind.Flag, Expressions.Read(operation));

    public Term Integer(IOperation operation) => As(Kind.Integer, Expressions.Read(operation));

    public Term Real(IOperation operation) => As(Kind.Real, Expressions.Read(operation));
}
