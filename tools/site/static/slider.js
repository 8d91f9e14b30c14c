// A figure's slider swaps in frames that restock.plotting.slider drew when the book was built.
for (const slider of document.querySelectorAll(".slider")) {
  const image = slider.closest("figure").querySelector("img");
  const [input, output] = slider.querySelectorAll("input, output");
  const frames = JSON.parse(slider.dataset.frames);
  const [start, alt] = [input.value, image.alt];

  const update = () => {
    const { value, title } = frames[input.value];
    output.value = value;
    input.setAttribute("aria-valuetext", title);
    image.alt = input.value === start ? alt : `The same figure, redrawn for ${title}.`;
  };
  input.addEventListener("input", () => {
    image.src = frames[input.value].src;
    update();
  });

  // The frames are fetched when the slider is first pointed at or focused, and kept to avoid flicker.
  const fetchFrames = () => {
    for (const frame of frames) frame.image ??= Object.assign(new Image(), { src: frame.src });
  };
  for (const event of ["focus", "pointerenter"]) input.addEventListener(event, fetchFrames);

  update();
  slider.hidden = false;
}
