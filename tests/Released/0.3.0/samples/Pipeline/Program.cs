using Composable;
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext(seed: 1);
var training = ml.Data.LoadFromEnumerable(Review.Invent(count: 2000, seed: 1));
var unseen = ml.Data.LoadFromEnumerable(Review.Invent(count: 500, seed: 2));

// ML.NET turns each review into a sparse vector of its words, its shop and its price.
var featurizer = ml.Transforms.Text.ProduceWordBags("Words", nameof(Review.Text))
    .Append(ml.Transforms.Categorical.OneHotEncoding("Shops", nameof(Review.Shop)))
    .Append(ml.Transforms.Concatenate("Features", "Words", "Shops", nameof(Review.Price)))
    .Fit(training);

// Composable fits a logistic regression to those vectors, and writes it as an ONNX graph.
var columns = new DataViewOptions { Label = nameof(Review.Liked) };
var data = featurizer.Transform(training).ToDataset<double>(columns);
var problem = LinearProblem.Logistic(data);
var result = problem.Fit();
var model = problem.ToModel(result.Point);
Console.WriteLine($"{data.Rows} rows of {data.Columns} features, {(data.Features.IsSparse ? "sparse" : "dense")}. {result}");

string path = Path.GetTempFileName();
model.ExportOnnx(path);

// From here on only ML.NET is needed. The graph's input is named "features", and its last probability is that of true.
var featurized = featurizer.Transform(unseen);
var scorer = ml.Transforms.CopyColumns("features", "Features").Append(ml.Transforms.ApplyOnnxModel(path)).Fit(featurized);
float[] throughOnnx = [.. scorer.Transform(featurized).GetColumn<float[]>("probabilities").Select(row => row[^1])];
scorer.Dispose();
File.Delete(path);

var test = featurized.ToDatasetFor<double>(model, columns);
double difference = model.PredictProbabilities(test.Features).Zip(throughOnnx, (own, onnx) => Math.Abs(own[^1] - onnx)).Max();
Console.WriteLine($"On {test.Rows} unseen reviews the accuracy is {model.Score(test).Accuracy:F3}.");
Console.WriteLine($"ONNX's probabilities differ from the model's by at most {difference:E1}.");

// A float has about seven digits.
return result.Converged && difference < 1e-6 ? 0 : 1;
