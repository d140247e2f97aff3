using Composable.Generators.Primitives;

namespace Composable.Generators.Representation;

internal enum Operation
{
    Constant,

    /// <summary>A value that is the same throughout a routine and can always be read, by the code that reads it.</summary>
    Input,

    /// <summary>A value that a statement defines. It keeps that value until the statement runs again.</summary>
    Leaf,

    /// <summary>The content of a variable that has not been assigned. No path of the user's code reads it.</summary>
    Undefined,
    ToReal,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>A·B + C with one rounding.</summary>
    MultiplyAdd,

    /// <summary>A product that is 0 where either factor is, even if the other is not finite.</summary>
    Scale,

    /// <summary>A primitive of up to three operands.</summary>
    Call,

    /// <summary>A primitive of one or two operands that has an expansion, which is the third operand.</summary>
    Named,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,

    /// <summary>The second operand where the first holds, and the third elsewhere.</summary>
    Select,
}

/// <summary>What a value is. Only reals have derivatives, and only plain code looks into an object.</summary>
internal enum Kind
{
    Real,
    Flag,
    Integer,
    Object,
}

/// <summary>
/// One operation, which has no effect and cannot throw. Its operands are the places of earlier nodes, or −1. The text of a
/// leaf is its C# type.
/// </summary>
internal readonly record struct Node(
    Operation Operation,
    int A = -1,
    int B = -1,
    int C = -1,
    double Number = 0,
    string Text = "",
    Kind Kind = Kind.Real,
    Primitive? Function = null);
