using System.Text;

namespace Composable.Generators.Emitting;

/// <summary>Builds indented text with Unix line ends, and with blank lines only between things.</summary>
internal sealed class CodeWriter
{
    /// <summary>Deeper blocks are indented no further, or the text would grow with the square of their depth.</summary>
    private const int DeepestIndent = 24;

    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _isBlockEmpty = true;
    private bool _wantsGap;

    private string Indent => new(' ', 4 * Math.Min(_depth, DeepestIndent));

    public CodeWriter Line(string line)
    {
        if (_wantsGap && !_isBlockEmpty)
            _text.Append('\n');

        _text.Append(Indent).Append(line).Append('\n');
        _isBlockEmpty = _wantsGap = false;
        return this;
    }

    public CodeWriter Indented(string line) => Line("    " + line);

    /// <summary>Writes a member whose body is an expression.</summary>
    public CodeWriter Member(string signature, string body) => Gap().Line(signature).Indented($"=> {body};");

    public CodeWriter Lines(IEnumerable<string> lines) => lines.Aggregate(this, static (writer, line) => writer.Line(line));

    /// <summary>Asks for a blank line before the next one, unless that is the first of its block.</summary>
    public CodeWriter Gap()
    {
        _wantsGap = true;
        return this;
    }

    /// <summary>Takes back the wish for a blank line.</summary>
    public CodeWriter CloseGap()
    {
        _wantsGap = false;
        return this;
    }

    /// <summary>Keeps a place for lines that are known only later, and returns what puts them there.</summary>
    public Action<IEnumerable<string>> Hold()
    {
        var (place, indent) = (_text.Length, Indent);
        return lines => _text.Insert(place, string.Concat(lines.Select(line => $"{indent}{line}\n")));
    }

    public CodeWriter Open()
    {
        Line("{");
        _depth++;
        _isBlockEmpty = true;
        return this;
    }

    public CodeWriter Close()
    {
        _depth--;
        _wantsGap = false;
        return Line("}");
    }

    public override string ToString() => _text.ToString();
}
