from mofalr.ui.pages.benchmark.page import show

show()
