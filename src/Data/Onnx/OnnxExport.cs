using System.Text;
using System.Text.Json;
using static System.FormattableString;

namespace Composable;

/// <summary>A linear model as an ONNX graph, which gives its predictions, probabilities and margins.</summary>
internal sealed class OnnxExport
{
    /// <summary>Readers of protocol buffers take no longer message.</summary>
    private const long MostBytes = int.MaxValue;

    private readonly OnnxGraph _graph = new();
    private readonly LinearModel _model;
    private readonly OnnxType _numberType;
    private readonly ProtoMessage _file;

    /// <exception cref="NotSupportedException">The model is too large, or floats cannot hold its classes.</exception>
    public OnnxExport(LinearModel model, bool doublePrecision)
    {
        _model = model;
        _numberType = doublePrecision ? OnnxType.Double : OnnxType.Float;
        string margins = new OnnxMargins(_graph, model, _numberType).Build();
        if (model.Classes.Count > 0)
            AddClassifier(margins);
        else
            AddRegression(margins);

        _graph.Output(margins, new("margins", _numberType, model.Weights.Count, "The outputs w·x + b."));
        _file = _graph.ToModel("linear_model", [("loss", model.Loss), ("classes", ClassesAsJson())]);
        if (_file.Size > MostBytes)
            throw new NotSupportedException($"An ONNX file holds up to {MostBytes} bytes, and this model needs {_file.Size}.");
    }

    public IReadOnlyList<OnnxPort> Inputs => _graph.Inputs;

    public IReadOnlyList<OnnxPort> Outputs => _graph.Outputs;

    private bool HasTextClasses => _model.Layout.Label?.Levels is not null;

    public void WriteTo(Stream stream) => _file.WriteTo(stream);

    private void AddRegression(string margins)
    {
        string values = _model.Loss == LossNames.Poisson ? _graph.Apply("Exp", [margins]) : margins;
        _graph.Output(values, new("prediction", _numberType, 1, "The expected value."));
    }

    private void AddClassifier(string margins)
    {
        // A model with one margin has it for its second class, and that of the first is 0.
        string scores = _model.Weights.Count == 1 ? _graph.Apply("Mul", [margins, _graph.Constant("second_class", [0, 1], [2])]) : margins;

        // Of equal scores the first wins, as in the model. A row whose scores are NaN gets the place after the last class.
        string best = _graph.Apply("ArgMax", [scores], ("axis", 1));
        string isGap = _graph.Apply("IsNaN", [_graph.Apply("ReduceSum", [scores, _graph.Constant("class_axis", 1)])]);
        string place = _graph.Apply("Where", [isGap, _graph.Constant("no_class", _model.Classes.Count), best]);
        string labels = _graph.Apply("Gather", [ClassesAndBlank(), place]);
        _graph.Output(labels, new("prediction", HasTextClasses ? OnnxType.String : _numberType, 1, "The likeliest class."));
        if (_model.HasProbabilities)
        {
            string probabilities = _graph.Apply("Softmax", [scores], ("axis", 1));
            _graph.Output(probabilities, new("probabilities", _numberType, _model.Classes.Count, "The probability of each class."));
        }
    }

    private string ClassesAndBlank()
    {
        if (HasTextClasses)
            return _graph.Constant("classes", [.. _model.Classes.Select(_model.Layout.LabelText), ""]);

        if (_numberType == OnnxType.Float)
            CheckClassesSuitFloats();

        return _graph.Constant("classes", _model.Classes.Append(double.NaN), [_model.Classes.Count + 1]);
    }

    /// <summary>Rounded to a float, 0.1 is still itself to a reader, but 20240131 is another number.</summary>
    private void CheckClassesSuitFloats()
    {
        HashSet<float> rounded = [];
        foreach (double label in _model.Classes)
        {
            if ((double.IsInteger(label) && (float)label != label) || !rounded.Add((float)label))
                throw new NotSupportedException(Invariant($"A float cannot hold the class {label}. Export in double precision."));
        }
    }

    private string ClassesAsJson()
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteStartArray();
            foreach (double label in _model.Classes)
            {
                if (HasTextClasses)
                    json.WriteStringValue(_model.Layout.LabelText(label));
                else
                    json.WriteNumberValue(label);
            }

            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }
}
