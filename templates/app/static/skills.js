// Offers a skill that has just been typed for one question to all the others.

const offered = document.querySelector("#skills");

document.addEventListener("change", ({ target }) => {
  if (target.list !== offered) return;
  for (const name of target.value.split(";").map((each) => each.trim())) {
    const isKnown = [...offered.options].some((option) => option.value === name);
    if (name && !isKnown) offered.prepend(new Option("", name));
  }
});
