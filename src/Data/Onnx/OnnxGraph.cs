using static System.FormattableString;

namespace Composable;

/// <summary>An ONNX graph that is being built. A value is known by its name, and each method returns the name of what it adds.</summary>
internal sealed class OnnxGraph
{
    private readonly List<ProtoMessage> _nodes = [];
    private readonly List<ProtoMessage> _constants = [];
    private readonly HashSet<string> _names = [""];
    private bool _usesMlDomain;

    public List<OnnxPort> Inputs { get; } = [];

    public List<OnnxPort> Outputs { get; } = [];

    /// <summary>Inputs come before all else, so that they get the very names that they ask for.</summary>
    public string Input(OnnxPort port)
    {
        Inputs.Add(port with { Name = Claim(port.Name) });
        return Inputs[^1].Name;
    }

    /// <summary>Makes an output of a value. If that has doubles and the port has floats, it is rounded.</summary>
    public void Output(string value, OnnxPort port)
    {
        Outputs.Add(port with { Name = Claim(port.Name) });
        _nodes.Add(port.Type == OnnxType.Float
            ? OnnxProto.Node("Cast", "", [value], Outputs[^1].Name, [OnnxProto.Attribute("to", (int)port.Type)])
            : OnnxProto.Node("Identity", "", [value], Outputs[^1].Name, []));
    }

    public string Constant(string purpose, IEnumerable<double> values, int[] shape) =>
        AddConstant(purpose, name => OnnxProto.Tensor(name, values, shape));

    public string Constant(string purpose, string[] values) => AddConstant(purpose, name => OnnxProto.Tensor(name, values));

    public string Constant(string purpose, long value) => AddConstant(purpose, name => OnnxProto.Tensor(name, value));

    /// <summary>Applies a standard operator, with attributes that are whole numbers.</summary>
    public string Apply(string operation, string[] inputs, params (string Name, long Value)[] attributes) =>
        AddNode(operation, "", inputs, [.. attributes.Select(static attribute => OnnxProto.Attribute(attribute.Name, attribute.Value))]);

    /// <summary>Puts matrices side by side.</summary>
    public string Join(string[] matrices) => matrices is [var only] ? only : Apply("Concat", matrices, ("axis", 1));

    /// <summary>Turns each text into its number, and any other text into <paramref name="otherwise"/>.</summary>
    public string LookUp(string texts, IReadOnlyDictionary<string, int> numbers, int otherwise)
    {
        _usesMlDomain = true;
        ProtoMessage[] attributes =
        [
            OnnxProto.Attribute("keys_strings", numbers.Keys),
            OnnxProto.Attribute("values_int64s", numbers.Values),
            OnnxProto.Attribute("default_int64", otherwise),
        ];
        return AddNode("LabelEncoder", OnnxProto.MlDomain, [texts], attributes);
    }

    public ProtoMessage ToModel(string name, IEnumerable<(string Key, string Value)> metadata) =>
        OnnxProto.Model(OnnxProto.Graph(name, _nodes, _constants, Inputs, Outputs), _usesMlDomain, metadata);

    private string AddConstant(string purpose, Func<string, ProtoMessage> tensor)
    {
        string name = Claim(purpose);
        _constants.Add(tensor(name));
        return name;
    }

    private string AddNode(string operation, string domain, string[] inputs, ProtoMessage[] attributes)
    {
        string name = Claim(Invariant($"{operation}_{_nodes.Count}"));
        _nodes.Add(OnnxProto.Node(operation, domain, inputs, name, attributes));
        return name;
    }

    /// <summary>All values share one space of names, and a table's column may have taken any of them.</summary>
    private string Claim(string name)
    {
        while (!_names.Add(name))
            name += "_";

        return name;
    }
}
